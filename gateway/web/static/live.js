// Keeps a page up to date while it is open, and says so when it cannot.
"use strict";

(() => {
  const EVERY_MS = 20000;
  const warning = document.querySelector(".stale");
  let timer, busy = false, ended = false;

  function warn(text) {
    warning.textContent = `This page is out of date. ${text}`;
    warning.hidden = false;
  }

  function show(fresh) {
    const blocks = document.querySelector(".blocks");
    const focusable = (within) => [...within.querySelectorAll("a, button, [tabindex]")];
    const named = (element) => `${element.href ?? element.form?.action ?? element.ariaLabel} ${element.value}`;
    const focused = blocks.contains(document.activeElement) && named(document.activeElement);
    for (const part of [".blocks", ".as-of"]) {
      document.querySelector(part).replaceWith(fresh.querySelector(part));
    }
    focusable(document.querySelector(".blocks")).find((each) => named(each) === focused)?.focus({ preventScroll: true });
    document.title = fresh.title;
    document.body.dataset.now = fresh.body.dataset.now;
    document.dispatchEvent(new Event("refreshed"));
    warning.hidden = true;
  }

  async function refresh() {
    if (busy || ended) return;
    busy = true;
    clearTimeout(timer);
    try {
      // The header tells the office that nobody has clicked, so the session still ends when idle.
      const options = { headers: { "Tieline-Unattended": "yes" }, redirect: "manual", signal: AbortSignal.timeout(EVERY_MS) };
      const answer = await fetch(location.href, options);
      if (answer.type === "opaqueredirect") {
        ended = true;
        warn("Your session has ended. Reload the page to log in.");
      } else if (answer.ok) {
        show(new DOMParser().parseFromString(await answer.text(), "text/html"));
      } else {
        warn("The office answers with an error. The page keeps trying.");
      }
    } catch {
      warn("The office cannot be reached. The page keeps trying.");
    }
    busy = false;
    timer = setTimeout(refresh, EVERY_MS);
  }

  timer = setTimeout(refresh, EVERY_MS);
  document.addEventListener("visibilitychange", () => document.hidden || refresh());
})();
