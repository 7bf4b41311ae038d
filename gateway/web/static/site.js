// Countdowns, and the focus on a form's error. Every page works without this.
"use strict";

function startCountdowns() {
  const two = (number) => String(number).padStart(2, "0");
  let stamp, ahead;
  const tick = () => {
    // The office's clock decides, not this computer's. A live page brings a new reading of it.
    if (stamp !== document.body.dataset.now) {
      stamp = document.body.dataset.now;
      ahead = Date.parse(stamp) - Date.now();
    }
    for (const clock of document.querySelectorAll("time.countdown")) {
      const left = Math.floor((Date.parse(clock.dateTime) - Date.now() - ahead) / 1000);
      const days = Math.floor(left / 86400);
      const time = [Math.floor(left / 3600) % 24, Math.floor(left / 60) % 60, left % 60];
      clock.textContent = left < 0 ? "closed" : (days ? `${days} d ` : "") + time.map(two).join(":");
      clock.classList.toggle("soon", left < 900);
    }
  };
  tick();
  setInterval(tick, 1000);
  document.addEventListener("refreshed", tick);
}

startCountdowns();
document.querySelector("[role=alert], [aria-invalid]")?.focus();
