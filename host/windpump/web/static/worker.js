// Keeps the last copy of a farmer's page, stamped with its time, for when there is no connection.
const PAGE = self.registration.scope;
const PATIENCE_MS = 10000;

async function fetchAndKeep(request) {
  const response = await fetch(request);
  const cache = await caches.open("windpump");
  if (response.status === 404) {
    await cache.delete(PAGE);
  } else if (response.ok) {
    const page = await response.clone().text();
    const stamped = page.replace("<body ", `<body data-saved="${Date.now()}" `);
    const headers = new Headers();
    for (const name of ["Content-Type", "Content-Security-Policy"]) {
      headers.set(name, response.headers.get(name));
    }
    if (page.includes('id="live"')) await cache.put(PAGE, new Response(stamped, { headers }));
  }
  return response;
}

async function freshOrKept(request) {
  const fresh = fetchAndKeep(request);
  const tooSlow = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS));
  const response = await Promise.race([fresh, tooSlow]).catch(() => null);
  if (response && (response.type === "opaqueredirect" || response.status < 500)) return response;
  return (await caches.match(PAGE)) || fresh;
}

self.addEventListener("install", () => self.skipWaiting());
self.addEventListener("activate", (event) => event.waitUntil(self.clients.claim()));
// The first visit came before this worker, so the page asks for a copy to be kept.
self.addEventListener("message", (event) => event.waitUntil(
  caches.match(PAGE).then((kept) => kept || fetchAndKeep(event.data)),
));
self.addEventListener("fetch", (event) => {
  const { request } = event;
  if (request.url.split("?")[0] !== PAGE) return;
  event.respondWith(request.mode === "navigate" ? freshOrKept(request) : fetchAndKeep(request));
});
