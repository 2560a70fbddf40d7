{% load static %}"use strict";

// Answers from the copies that tablet.js keeps, when the server does not.
const LOG_OUT = "{% url 'logout' %}";
const STATIC = "{% get_static_prefix %}";
// A weak signal stalls more often than it fails.
const PATIENCE_MS = 5000;

self.addEventListener("install", () => self.skipWaiting());
self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));

self.addEventListener("fetch", (event) => {
  const { request } = event;
  const { pathname } = new URL(request.url);
  if (pathname === LOG_OUT) {
    event.waitUntil(forgetCopies());
  } else if (request.method === "GET" && (request.mode === "navigate" || pathname.startsWith(STATIC))) {
    event.respondWith(freshOrKept(request, pathname));
  }
});

async function forgetCopies() {
  await Promise.all((await caches.keys()).map((name) => caches.delete(name)));
}

async function freshOrKept(request, pathname) {
  const kept = await caches.match(pathname, { ignoreVary: true });
  if (!kept) return request.mode === "navigate" ? fetch(request).catch(listOfSheets) : fetch(request);
  const stalled = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS));
  const fresh = await Promise.race([fetch(request).catch(() => null), stalled]);
  if (fresh?.status === 404) await forgetCopy(pathname);
  return fresh && fresh.status < 500 && fresh.status !== 429 ? fresh : kept;
}

// Its user may no longer see this sheet.
async function forgetCopy(pathname) {
  for (const name of await caches.keys()) {
    await (await caches.open(name)).delete(pathname, { ignoreVary: true });
  }
}

// The way back to a sheet whose tab was closed. Headings come from pages that escaped them.
async function listOfSheets() {
  const links = [];
  for (const name of await caches.keys()) {
    const cache = await caches.open(name);
    for (const request of await cache.keys()) {
      const { pathname } = new URL(request.url);
      if (pathname.startsWith(STATIC)) continue;
      const page = await (await cache.match(request, { ignoreVary: true })).text();
      links.push(`<p><a href="${pathname}">${page.match(/<title>([^<]*)/)[1]}</a></p>`);
    }
  }
  if (!links.length) return Response.error();
  const page = `<!doctype html><html lang="en"><title>No connection · Fluebook</title>
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <link rel="stylesheet" href="${STATIC}page.css">
    <main class="medium"><h1>No connection</h1><p>These field sheets work offline.</p>${links.join("")}</main>`;
  return new Response(page, { status: 503, headers: { "Content-Type": "text/html; charset=utf-8" } });
}
