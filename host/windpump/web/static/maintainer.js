// Two comforts; every page works without them.
document.querySelectorAll("[data-print]").forEach(function (button) {
  button.hidden = false;
  button.addEventListener("click", function () { window.print(); });
});

(function () {
  var main = document.querySelector("main[data-refresh]");
  if (!main) return;
  function isInUse() {
    return main.querySelector("details[open], :focus, :active") || String(getSelection());
  }
  setInterval(function () {
    if (document.hidden || isInUse()) return;
    var request = new XMLHttpRequest();
    request.open("GET", location.href);
    request.responseType = "document";
    request.onload = function () {
      var fresh = request.response && request.response.querySelector("main[data-refresh]");
      if (!fresh || isInUse()) return;
      main.replaceWith(fresh);
      main = fresh;
    };
    request.send();
  }, 1000 * main.dataset.refresh);
})();
