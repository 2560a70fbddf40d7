"use strict";

const RETRY_MS = 2000;
const QUIET_MS = 1500;
const LONGEST_PAUSE_MS = 20000;
const PATIENCE_MS = 30000;
const NO_VERDICT = { unsaved: [], conflicts: {}, errors: {}, warnings: {}, problems: [] };

// Keeps a field sheet's typing on the tablet, and sends it until the server has answered.
//
// In a draft, `boxes` is the form as typed, `sent` the form as the server last saw it, and `base`
// the server's values that the typing began from. `outbox` is a request with no answer yet. It is
// sent again unchanged, so that the server can tell a repeat.
class SheetSync {
  constructor(form, page) {
    this.form = form;
    this.page = page;
    this.boxes = new Boxes(form);
    this.queue = Promise.resolve();
    this.waiting = 0;
    this.typedAt = this.retryAt = 0;
    this.trouble = "";
    this.open();
    this.listen();
    this.keepPage();
  }

  open() {
    const { run, version, base } = this.page;
    const kept = tablet.read(location.pathname);
    if (kept && (kept.pending || kept.version > version)) {
      this.adopt(kept);
      this.owed = kept.pending;
      if (this.owed) this.sync();
    } else {
      const boxes = this.boxes.read();
      // A draft's dates stay in the order in which they were typed, whatever the firm chooses later.
      const date_order = this.form.elements.date_order?.value;
      this.draft = { run, version, date_order, base, boxes, sent: boxes, verdict: NO_VERDICT, outbox: null };
      tablet.write(location.pathname, null);
      this.showState();
    }
  }

  adopt(draft) {
    this.draft = draft;
    this.boxes.replace(draft.boxes);
    this.showVerdict();
    this.showState();
  }

  listen() {
    this.form.addEventListener("input", () => {
      this.typedAt = performance.now();
      this.owed ||= !navigator.onLine;
      this.draft.boxes = { ...this.draft.boxes, ...this.boxes.read() };
      this.store();
    });
    this.form.addEventListener("submit", (event) => {
      event.preventDefault();
      if (event.submitter?.name === "equip") this.saveAndAddEquipment();
      else this.save(event.submitter?.name === "stay");
    });
    document.addEventListener("click", (event) => this.onLink(event));
    window.addEventListener("online", () => {
      this.owed ||= this.draft.pending;
      this.retryAt = 0;
    });
    window.addEventListener("storage", ({ key, newValue }) => {
      if (key !== tablet.prefix + location.pathname) return;
      if (newValue) this.adopt(JSON.parse(newValue));
      else location.reload();
    });
    setInterval(() => {
      // Wait for a pause in the typing, so that half a number is not sent.
      const due = performance.now() > Math.max(this.retryAt, this.typedAt + QUIET_MS);
      if (this.owed && due && !this.waiting) this.sync();
    }, RETRY_MS / 4);
  }

  async onLink(event) {
    const link = event.target.closest("a[href]");
    if (link?.matches("[data-discard]") && this.draft.pending) {
      if (!window.confirm("Throw away the typing that is not saved?")) return event.preventDefault();
      this.owed = false;
      tablet.write(location.pathname, null);
    } else if (link && this.waiting && !this.trouble) {
      event.preventDefault();
      await this.queue;
      location.assign(link.href);
    }
  }

  async keepPage() {
    const kept = await tablet.keepThisPage(this.page.worker_url);
    if (kept && this.page.run) tablet.keepNextSheet(this.page.next_url);
    document.getElementById("offline-state").textContent = kept
      ? "This sheet is ready to work offline."
      : "Keep this sheet open: it could not be stored for use offline, which needs https.";
  }

  unsaved() {
    const { boxes, sent, verdict } = this.draft;
    // A row that was only added has units, but nothing to save.
    const before = (name) => sent[name] ?? (name.endsWith(".unit") ? boxes[name] : "");
    const typed = Object.keys(boxes).filter((name) => boxes[name] !== before(name));
    return new Set([...typed, ...verdict.unsaved, ...Object.keys(verdict.conflicts)]);
  }

  store() {
    this.draft.pending = Boolean(this.draft.outbox) || this.unsaved().size > 0;
    this.draft.title = `${this.page.title}, run ${this.draft.boxes.id}`;
    try {
      tablet.write(location.pathname, this.draft);
      this.full = false;
    } catch {
      this.full = true;
    }
    // Leaving the page loses nothing, unless the tablet could not keep the typing.
    this.form.dataset.guard = this.full && this.draft.pending ? "changed" : "";
    this.showState();
  }

  async save(stay) {
    // A warning stops a save once. What is unusual may well be true.
    const seen = new Set(this.form.querySelectorAll(".unusual"));
    await this.sync();
    const { pending, verdict } = this.draft;
    const toSee = [...this.form.querySelectorAll("[aria-invalid=true], .unusual")].find(
      (box) => !seen.has(box) || box.hasAttribute("aria-invalid"),
    );
    if (this.trouble) return;
    if (toSee) Grid.reveal(toSee);
    else if (verdict.problems.length) this.form.querySelector(".notice").scrollIntoView();
    else if (!stay && !pending) location.assign(verdict.results_url);
  }

  // Any box that the server refused stays in the draft, and is there on coming back.
  async saveAndAddEquipment() {
    await this.sync();
    const address = this.draft.verdict.equipment_url;
    if (address && !this.trouble) location.assign(address);
  }

  sync() {
    this.waiting++;
    this.showState();
    this.queue = this.queue.then(async () => {
      if (!this.draft.outbox || (await this.send())) {
        const { run, date_order, base, boxes } = this.draft;
        const key = crypto.getRandomValues(new Uint32Array(4)).join("-").padEnd(16, "0");
        this.draft.outbox = { key, user: Number(tablet.user), system: this.page.system, date_order, run, base, boxes };
        this.store();
        await this.send();
      }
      this.waiting--;
      this.store();
      if (this.draft.verdict.reordered && !this.draft.pending) {
        tablet.write(location.pathname, null);
        location.reload();
      }
    });
    return this.queue;
  }

  // Resolves to whether the server took the request.
  async send() {
    const request = this.draft.outbox;
    const { status, answer } = await this.post(request);
    this.loggedOut = status === "log in";
    this.owed = status !== 200 && !answer?.refusal;
    this.pause = this.owed ? Math.min(2 * (this.pause || RETRY_MS / 2), LONGEST_PAUSE_MS) : 0;
    this.retryAt = performance.now() + this.pause;
    this.trouble = status === 200 ? "" : (answer?.refusal ?? SheetSync.explain(status));
    // Another tab may have had the same answer first.
    if (this.draft.outbox?.key !== request.key) return status === 200;
    if (status === 200) await this.accept(request, answer);
    else if (answer) this.draft.outbox = null;
    return status === 200;
  }

  static explain(status) {
    if (status === "log in") return "Your log-in has expired.";
    if (status === 403 || status === 404) return "You may not change this run at present.";
    if (status === 429) return "Too many requests: this will be sent again shortly.";
    return status ? "The server has a fault." : "No connection.";
  }

  async post(request) {
    // A cached page has the CSRF token of an earlier log-in, so use the cookie's.
    const token = document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1];
    try {
      const response = await fetch(this.page.sync_url, {
        method: "POST",
        headers: { "Content-Type": "application/json", "X-CSRFToken": token },
        body: JSON.stringify(request),
        redirect: "manual",
        signal: AbortSignal.timeout(PATIENCE_MS),
      });
      if (response.type === "opaqueredirect" || !token) return { status: "log in" };
      const readable = [200, 400, 409].includes(response.status);
      return { status: response.status, answer: readable ? await response.json() : null };
    } catch {
      return {};
    }
  }

  async accept(request, { run, version, base, incoming, ...verdict }) {
    const from = location.pathname;
    const to = verdict.sheet_url ?? from;
    const changed = version !== this.draft.version;
    if (to !== from) await tablet.copyPage(from, to);

    const boxes = { ...this.draft.boxes };
    const sent = { ...request.boxes };
    const unitOf = (texts, name) =>
      `${name}.unit` in request.boxes
        ? texts[`${name}.unit`]
        : texts[`${name.replace(/\.\d+\./, ".")}.unit`];
    for (const [name, text] of Object.entries(incoming)) {
      const untouched = (boxes[name] ?? "") === (sent[name] ?? "");
      if (untouched && unitOf(boxes, name) === unitOf(sent, name)) boxes[name] = sent[name] = text;
      // The box was edited while the request was out, so the next sync must see both changes.
      else base[name] = request.base[name] ?? "";
    }
    for (const [name, theirs] of Object.entries(verdict.conflicts)) {
      if (this.draft.base[name] !== theirs.value || request.base[name] === theirs.value) continue;
      // The conflict was settled while the request was out.
      base[name] = theirs.value;
      delete verdict.conflicts[name];
      verdict.unsaved.push(name);
    }
    this.adopt({ run, version, date_order: request.date_order, base, boxes, sent, verdict, outbox: null });
    // A new run now has an address of its own, and its old one is free for the next.
    history.replaceState(null, "", to + location.search);
    this.store();
    if (changed) tablet.keepNextSheet(this.page.next_url);
    if (to === from) return;
    tablet.write(from, null);
    this.keepPage();
  }

  resolve(name, useTheirs) {
    const { [name]: theirs, ...conflicts } = this.draft.verdict.conflicts;
    const { base, boxes, verdict } = this.draft;
    this.adopt({
      ...this.draft,
      base: { ...base, [name]: theirs.value },
      boxes: useTheirs ? { ...boxes, [name]: theirs.text } : boxes,
      verdict: { ...verdict, conflicts, unsaved: [...verdict.unsaved, name] },
    });
    this.store();
    if (!Object.keys(conflicts).length) this.sync();
  }

  showVerdict() {
    const { conflicts, errors, warnings, problems, reordered } = this.draft.verdict;
    this.boxes.clearNotes();
    for (const problem of problems) this.boxes.notice(problem);
    if (reordered) this.boxes.notice("Someone has reordered the rows. Save to see their order.");
    for (const [name, theirs] of Object.entries(conflicts)) {
      const both = `Yours is “${this.draft.boxes[name] ?? ""}”, but “${theirs.value}” was saved meanwhile.`;
      this.boxes.note(name, "error", both, {
        "Keep mine": () => this.resolve(name, false),
        "Use theirs": () => this.resolve(name, true),
      });
    }
    for (const [name, text] of Object.entries({ ...warnings, ...errors })) {
      if (!(name in conflicts)) this.boxes.note(name, name in errors ? "error" : "warning", text);
    }
  }

  showState() {
    const unsaved = this.unsaved();
    this.boxes.markUnsaved(unsaved);
    const state = document.getElementById("sync-state");
    state.className = this.trouble || this.full ? "error" : "";
    state.textContent = `${this.trouble} ${this.standing(unsaved.size)}`.trim();
    if (this.loggedOut) {
      const href = `${this.page.login_url}?next=${encodeURIComponent(location.pathname)}`;
      state.append(" ", Object.assign(document.createElement("a"), { href, textContent: "Log in" }));
    }
  }

  standing(unsaved) {
    if (this.waiting && !this.trouble) return "Saving…";
    const where = this.full ? "This tablet's storage is full: keep the page open." : "Kept on this tablet.";
    if (unsaved) return `${unsaved} ${unsaved === 1 ? "box" : "boxes"} not saved yet. ${where}`;
    return this.draft.run ? "All saved." : "Not saved yet.";
  }
}

// Leaves the sheet if its user is no longer the one logged in on this tablet.
function leaveIfNotOwned() {
  if (tablet.owned) return;
  document.body.hidden = true;
  // Going elsewhere now would cancel the request to log out.
  if (!tablet.loggingOut) location.replace("/");
}

if (tablet.owned) {
  new SheetSync(document.querySelector("form.editor"), JSON.parse(document.getElementById("tablet").textContent));
}
window.addEventListener("storage", leaveIfNotOwned);
window.addEventListener("pageshow", leaveIfNotOwned);
