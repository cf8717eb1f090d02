// Renews the page in place and, when that fails, marks it as old. Written for old browsers too.
(function () {
  var body = document.body;
  var everyMs = 1000 * body.dataset.refresh;
  var savedAt = Number(body.dataset.saved);
  var fetchedAt = savedAt || Date.now();

  function markOld() {
    body.classList.add("old");
    var age = document.querySelector("[data-age]");
    if (!age) return;
    var minutes = (Number(age.dataset.age) + (Date.now() - fetchedAt) / 1000) / 60;
    var unit = minutes < 90 ? ["minute", 1] : minutes < 2160 ? ["hour", 60] : ["day", 1440];
    age.textContent = window.Intl && Intl.RelativeTimeFormat
      ? new Intl.RelativeTimeFormat(document.documentElement.lang + "-u-nu-latn")
          .format(-Math.max(1, Math.round(minutes / unit[1])), unit[0])
      : "";
  }

  function show(page) {
    document.querySelectorAll("details[open]").forEach(function (open) {
      var same = page.getElementById(open.id);
      if (same) same.open = true;
    });
    document.getElementById("live").replaceWith(page.getElementById("live"));
    document.title = page.title;
    body.classList.remove("old");
    fetchedAt = Date.now();
  }

  function renew() {
    if (document.hidden) return;
    // A phone that slept must not show its old page as new while it waits for the answer.
    if (Date.now() - fetchedAt > everyMs + 60000) markOld();
    var request = new XMLHttpRequest();
    request.open("GET", location.href);
    request.responseType = "document";
    request.timeout = 30000;
    request.onerror = request.ontimeout = markOld;
    request.onload = function () {
      var page = request.response;
      if (request.status === 404) location.reload();
      else if (request.status === 200 && page && page.getElementById("live")) show(page);
      else markOld();
    };
    request.send();
  }

  if (savedAt) markOld();
  setInterval(renew, everyMs);
  document.addEventListener("visibilitychange", renew);
  window.addEventListener("online", renew);
  if (window.isSecureContext && navigator.serviceWorker) {
    navigator.serviceWorker.register(body.dataset.worker, { scope: location.pathname })
      .then(function () { return navigator.serviceWorker.ready; })
      .then(function (worker) { if (!savedAt) worker.active.postMessage(location.href); });
  }
})();
