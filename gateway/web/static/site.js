// Countdowns, and a grid that works like a spreadsheet. Every page works without this.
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

function paste(rows, row, column, text) {
  const lines = text.replace(/\r\n?/g, "\n").replace(/\n$/, "").split("\n").map((line) => line.split("\t"));
  const hasNumber = lines[0].some((cell) => /^\s*(EUR|€)?\s*-?[.,]?\d/i.test(cell));
  const hasHeader = lines.length > 1 && !hasNumber && lines[0].some((cell) => /^\s*[a-z]/i.test(cell));
  const values = hasHeader ? lines.slice(1) : lines;
  const width = Math.max(...values.map((line) => line.length));
  const room = [rows.length - row, rows[0].length - column];
  if (values.length > room[0] || width > room[1]) {
    return `Nothing was pasted: that is ${values.length} rows by ${width} columns, and from here there is room for ${room[0]} by ${room[1]}.`;
  }
  values.forEach((line, down) => line.forEach((value, across) => {
    rows[row + down][column + across].value = value.trim();
  }));
  const rest = room[0] - values.length;
  return `Pasted ${values.length} rows by ${width} columns${hasHeader ? ", without the header" : ""}.` +
    (rest ? ` The ${rest} rows below are as they were.` : "");
}

function startGrid(form) {
  const rows = [...form.querySelectorAll("tbody tr")].map((row) => [...row.querySelectorAll(".cell")]);
  rows.forEach((cells, row) => cells.forEach((cell, column) => {
    cell.addEventListener("paste", (event) => {
      const text = event.clipboardData.getData("text/plain");
      if (/[\t\n\r]/.test(text)) {
        event.preventDefault();
        form.querySelector(".pasted").textContent = paste(rows, row, column, text);
      }
    });
    cell.addEventListener("keydown", (event) => {
      if (event.key === "d" && (event.ctrlKey || event.metaKey)) {
        event.preventDefault();
        rows.slice(row + 1).forEach((below) => { below[column].value = cell.value; });
        return;
      }
      const move = {
        ArrowUp: [-1, 0],
        ArrowDown: [1, 0],
        Enter: [event.shiftKey ? -1 : 1, 0], // and never sends a half-typed grid
        ArrowLeft: cell.selectionStart === 0 && [0, -1],
        ArrowRight: cell.selectionEnd === cell.value.length && [0, 1],
      }[event.key];
      if (move) {
        event.preventDefault();
        const next = rows[row + move[0]]?.[column + move[1]];
        next?.focus();
        next?.select();
      }
    });
  }));
}

startCountdowns();
document.querySelectorAll("form.grid").forEach(startGrid);
document.querySelector("[role=alert], [aria-invalid]")?.focus();
