"use strict";

// What this browser keeps for its present user: their typing, and copies of their field sheets.
class Tablet {
  static OWNER = "fluebook.owner";

  constructor(user) {
    this.user = user;
    this.prefix = `fluebook.${user}.`;
    this.cacheName = `fluebook-${user}`;
  }

  get owned() {
    return Boolean(this.user) && localStorage.getItem(Tablet.OWNER) === this.user;
  }

  read(key) {
    return JSON.parse(localStorage.getItem(this.prefix + key));
  }

  write(key, value) {
    if (value === null) localStorage.removeItem(this.prefix + key);
    else localStorage.setItem(this.prefix + key, JSON.stringify(value));
  }

  // A log-in page names no user, so it keeps the copies for someone whose log-in has expired.
  claim() {
    // A page from the history may be that of someone who has since logged out.
    const revisited = performance.getEntriesByType("navigation")[0]?.type === "back_forward";
    if (this.user && !revisited) localStorage.setItem(Tablet.OWNER, this.user);
    return this.dropOthersCopies();
  }

  release() {
    this.loggingOut = true;
    window.addEventListener("pagehide", () => (this.loggingOut = false), { once: true });
    localStorage.removeItem(Tablet.OWNER);
    this.dropOthersCopies();
  }

  async dropOthersCopies() {
    const own = `fluebook-${localStorage.getItem(Tablet.OWNER)}`;
    for (const name of (await window.caches?.keys()) ?? []) {
      if (name !== own) await caches.delete(name);
    }
  }

  // Resolves to whether this page will now open with no network.
  async keepThisPage(workerUrl) {
    if (!navigator.serviceWorker) return false;
    const cache = await caches.open(this.cacheName);
    try {
      await navigator.serviceWorker.register(workerUrl);
      await navigator.serviceWorker.ready;
      const parts = document.querySelectorAll("script[src], link[href], img[src]");
      await cache.addAll([...new Set([...parts].map((part) => part.src || part.href))]);
      await this.keepCopy(new URL(location));
      navigator.storage.persist();
    } catch {
      // With no network, the copy that was made before still stands.
    }
    return Boolean(await cache.match(location.pathname, { ignoreVary: true }));
  }

  async keepCopy(address) {
    const page = await fetch(address, { redirect: "error" });
    const own = page.ok && page.headers.get("Fluebook-User") === this.user && this.owned;
    if (own) await (await caches.open(this.cacheName)).put(address.pathname, page);
  }

  // The next run's sheet follows the one just saved. If this page is left first, the next tries.
  async keepNextSheet(path = this.read("next sheet")) {
    if (!path || !window.caches) return;
    try {
      this.write("next sheet", path);
      await this.keepCopy(new URL(path, location));
      this.write("next sheet", null);
    } catch {
      // With no network, the copy that was made before still stands.
    }
  }

  async copyPage(from, to) {
    const cache = await window.caches?.open(this.cacheName);
    const page = await cache?.match(from, { ignoreVary: true });
    if (page) await cache.put(to, page);
  }

  listUnsavedSheets() {
    const own = Object.keys(localStorage).filter((key) => key.startsWith(`${this.prefix}/`));
    for (const path of own.map((key) => key.slice(this.prefix.length))) {
      const draft = this.read(path);
      if (path === location.pathname || !draft.pending) continue;
      const notice = Object.assign(document.createElement("p"), { className: "notice warning screen" });
      const link = Object.assign(document.createElement("a"), { href: path, textContent: draft.title });
      notice.append("This tablet holds typing that the server does not. Open it to send it: ", link);
      document.querySelector("main").prepend(notice);
    }
  }
}

const tablet = new Tablet(document.currentScript.dataset.user);
tablet.claim();
if (tablet.owned) tablet.listUnsavedSheets();
if (tablet.owned) tablet.keepNextSheet();
document.querySelector("[data-log-out]")?.addEventListener("submit", () => tablet.release());
