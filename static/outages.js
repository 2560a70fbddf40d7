"use strict";

// htmx leaves the page as it is when a request fails, which would look like work going on.
document.addEventListener("htmx:afterRequest", ({ detail: { xhr } }) => {
  const shown = document.getElementById("outage");
  if (xhr.status && xhr.status < 500) return shown?.remove();
  const explained = xhr.status === 503 && xhr.getResponseHeader("Content-Type") === "application/json";
  const cause = explained ? JSON.parse(xhr.responseText).detail : "The server is not answering.";
  const text = `${cause} This page may be out of date.`;
  if (shown?.textContent === text) return;
  shown?.remove();
  const notice = { id: "outage", className: "notice error", role: "alert", textContent: text };
  document.querySelector("main").prepend(Object.assign(document.createElement("p"), notice));
});
