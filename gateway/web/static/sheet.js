// A grid that works like a spreadsheet: pasting, keys and running totals. It works without this.
"use strict";

// What a pasted header may call a column. A price's unit contains "MW", so prices come first.
const HEADERS = [
  ["skip", /^(to|until|end|bis|fin|offered|left|last|yours|total|sum|right|other side|confirmed|at the gate|notes?|comment)\b/],
  ["price", /price|preis|prix|cena|(?<!h)eur|€|\/[kmg]w/],
  ["mw", /\b[kmg]wh?(?![a-z])|quantit|puissance|volume|menge|leistung|qty|nomination/],
  ["hour", /^(hour|stunde|heure|h)\b/],
  ["row", /^(position|pos|quarter|qh|viertelstunde|quart d|half hour|bid|no|nr|#)(?![a-z])/],
  ["time", /^(from|start|time|timestamp|datetime|mtu|von|zeit|uhrzeit|zeitstempel|début|horodatage)\b/],
];
const isNumber = (text) => /^\s*(EUR|€)?\s*-?[.,]?\d/i.test(text);

function numberIn(cell) {
  const text = cell.value.trim().replace(",", ".");
  return /^\d+(\.\d+)?$/.test(text) ? Number(text) : 0;
}

// The grid's columns, each with its role, its bid or series, and its cells from top to bottom.
function readGrid(form) {
  const rows = [...form.querySelectorAll("tbody tr")];
  const heads = [...form.querySelectorAll("thead tr:last-child th[data-role]")];
  const feet = form.querySelectorAll("tfoot td");
  const columns = heads.map((head, n) => ({
    ...head.dataset,
    foot: feet[n],
    boxes: rows.map((row) => row.cells[n + 1]),
    cells: rows.map((row) => row.cells[n + 1].querySelector(".cell")),
  }));
  return { form, rows, columns, typed: columns.filter((column) => column.cells[0]) };
}

// The power of ten that turns a column's values into MW, or into the grid's prices.
function scaleOf(grid, role, text, title) {
  const refuse = () => { throw new Error(`"${title.trim()}" is not in MW or EUR`); };
  const [, prefix = "m", hour] = text.match(/(?<![a-z])([kmg])w(\/?h)?(?![a-z])/) ?? [];
  const scale = { k: -3, m: 0, g: 3 }[prefix];
  if (/\b(gbp|chf|usd|czk|keur|teur)\b|[£$]/.test(text)) refuse();
  if (role === "mw") return hour && grid.form.dataset.unit !== "hour" ? refuse() : scale;
  const cents = /\b(ct|cents?)\b|c€/.test(text);
  if ((cents || scale) && !(hour && grid.form.dataset.unit !== "bid")) refuse();
  return (cents ? -2 : 0) - scale;
}

// A number in another unit. One that could be thousands or decimals is not converted.
function scaled(text, scale) {
  if (!scale || !text) return text;
  if (!/^\d{1,9}([.,]\d{1,6})?$/.test(text) || /^[1-9]\d{0,2}[.,]\d{3}$/.test(text)) {
    throw new Error(`"${text}" cannot be converted with certainty. Upload the sheet instead`);
  }
  const result = String(Number(`${text.replace(",", ".")}e${scale}`));
  return /\.\d{3}$/.test(result) ? `${result}0` : result;
}

// The column that each header names: by its bid or series, or else the next one of its role.
function followHeader(grid, start, header, scales) {
  const first = grid.typed.findIndex((column) => column.group === start.group);
  const onlyMw = grid.typed.every((column) => column.role === "mw");
  const targets = [];
  for (const title of header) {
    const text = title.trim().toLowerCase();
    const words = text.split(/[\s:,]+/);
    const series = onlyMw && grid.typed.find((column) => column.group.toLowerCase() === words[0]);
    const role = series ? "mw" : HEADERS.find(([, pattern]) => pattern.test(text))?.[0];
    if (role !== "mw" && role !== "price") {
      if (!role && text) throw new Error(`the column "${title.trim()}" is not known. Call it MW or Price, or leave it out`);
      if (role && role !== "skip" && /\b(utc|gmt)\b/.test(text)) throw new Error("its times are in UTC. Upload the sheet instead");
      targets.push(role ?? "skip");
      continue;
    }
    scales[targets.length] = scaleOf(grid, role, text, title);
    const free = (column) => column.role === role && !targets.includes(column);
    const number = words.find((word) => /^\d+$/.test(word));
    const target = (series && free(series) && series) ||
      grid.typed.find((column) => free(column) && column.group === number) ||
      grid.typed.slice(first).find(free);
    if (!target) throw new Error(`there is no column left for "${title.trim()}"`);
    targets.push(target);
  }
  return targets;
}

// The row of each pasted line: the one that its number or time names, or else the next.
function followRows(grid, row, targets, lines) {
  const at = ["time", "row", "hour"].map((role) => targets.indexOf(role)).find((n) => n >= 0);
  const taken = [];
  lines.forEach((line, down) => {
    let place = row + down;
    if (at !== undefined) {
      const text = (line[at] ?? "").trim();
      const clock = text.match(/(\d\d?):(\d\d)/);
      if (clock) {
        const pm = text.match(/\d ?([ap])m\b/i)?.[1].toLowerCase();
        const hour = pm ? (clock[1] % 12) + (pm === "p" ? 12 : 0) : clock[1];
        let from = `${String(hour).padStart(2, "0")}:${clock[2]}`;
        let isWinter = false;
        if (/\d(z| ?\+[\d:]+| utc| gmt)$|t[\d:.]+-[\d:]+$/i.test(text)) {
          const instant = /^\d{4}-/.test(text) ? new Date(text.replace(" ", "T")) : NaN;
          if (Number.isNaN(Number(instant))) throw new Error(`"${text}" is not in CET/CEST. Upload the sheet instead`);
          from = instant.toLocaleTimeString("de-AT", { timeZone: "Europe/Vienna", hour: "2-digit", minute: "2-digit" });
          isWinter = (instant.getUTCHours() + 1) % 24 === Number(from.slice(0, 2));
        }
        const fits = (each, n) => each.dataset.from === from && !taken.includes(n);
        place = isWinter ? grid.rows.findLastIndex(fits) : grid.rows.findIndex(fits);
      } else if (targets[at] === "hour" && grid.form.dataset.unit !== "hour") {
        throw new Error(`its rows are hours, and here each row is one ${grid.form.dataset.unit}`);
      } else {
        place = /^\d+$/.test(text) ? Number(text) - 1 : -1;
      }
      if (!grid.rows[place] || taken.includes(place)) throw new Error(`"${text}" names no row here, or one row twice`);
    } else if (!grid.rows[place]) {
      throw new Error(`that is ${lines.length} rows, and from here there is room for ${grid.rows.length - row}`);
    }
    taken.push(place);
  });
  return taken;
}

function paste(grid, row, start, text) {
  const lines = text.replace(/\r\n?/g, "\n").replace(/\n$/, "").split("\n").map((line) => line.split("\t"));
  const isHeader = (line) => !line.some(isNumber) && line.some((cell) => /[a-z€#]/i.test(cell));
  let header = null;
  while (lines.length > 1 && isHeader(lines[0])) { // a row of units may follow the names
    header = lines.shift().map((cell, n) => `${header?.[n] ?? ""} ${cell}`);
  }
  const width = Math.max(...lines.map((line) => line.length));
  const scales = [];
  const targets = header ? followHeader(grid, start, header, scales) : grid.typed.slice(grid.typed.indexOf(start));
  if (width > targets.length) throw new Error(`that is ${width} columns, and there is room for ${targets.length}`);
  const values = lines.map((line) => line.map((value, across) => scaled(value.trim(), scales[across])));
  let locked = 0;
  followRows(grid, row, targets, lines).forEach((place, down) => values[down].forEach((value, across) => {
    const cell = targets[across].cells?.[place];
    if (cell?.readOnly) locked += 1;
    else if (cell) cell.value = value;
  }));
  const rest = grid.rows.length - lines.length;
  return `Pasted ${lines.length} row${lines.length > 1 ? "s" : ""}${header ? ", as the header says" : ""}.` +
    (rest ? ` The other ${rest} are as they were.` : "") + (locked ? ` ${locked} closed cells were left alone.` : "");
}

// All winners pay one price, so the worst case is that one of these bids sets it. In cents.
function mostCost(asks, reserve) {
  let mw = 0;
  let most = 0;
  for (const [more, cents] of asks.filter(([, cents]) => cents >= reserve).sort((a, b) => b[1] - a[1])) {
    mw += more;
    most = Math.max(most, mw * cents);
  }
  return most;
}

function addUp(grid) {
  const { form, rows, columns } = grid;
  const plain = (number) => String(Number(number.toFixed(5)));
  const figure = (name, text) => form.querySelector(`[data-figure="${name}"]`)?.replaceChildren(text);
  const byBid = form.dataset.unit === "bid"; // a long-term product has one price for all rows
  const asks = rows.map(() => []);
  let mwh = 0;
  for (const column of grid.typed.filter(({ role }) => role === "mw")) {
    const beside = (role) => columns.find((each) => each.role === role && each.group === column.group);
    const [price, limit] = [beside("price"), beside("limit")];
    let total = 0;
    column.cells.forEach((cell, n) => {
      const mw = numberIn(cell);
      total += mw * (byBid ? 1 : rows[n].dataset.hours);
      mwh += mw * rows[n].dataset.hours;
      if (mw) asks[n].push([mw, price ? Math.round(numberIn(price.cells[n]) * 100) : 0]);
      if (limit) cell.classList.toggle("over", !cell.readOnly && mw > Number(limit.boxes[n].textContent));
    });
    column.foot.textContent = total ? plain(total) : "";
  }
  const sum = columns.find(({ role }) => role === "sum");
  sum?.boxes.forEach((box, n) => { box.textContent = asks[n].reduce((all, [mw]) => all + mw, 0) || ""; });
  sum?.foot.replaceChildren(mwh ? plain(mwh) : "");
  const reserve = Math.round(form.dataset.reserve * 100);
  const slots = byBid ? [asks.flat()] : asks;
  const cents = slots.reduce((all, each, n) => all + mostCost(each, reserve) * rows[n].dataset.units, 0);
  figure("MWh in all", plain(mwh));
  figure("Costs at most, EUR", (Math.round(cents) / 100).toFixed(2).replace(/\B(?=(\d{3})+\.)/g, "\u202f"));
}

function startGrid(form) {
  const grid = readGrid(form);
  const placeOf = (cell) => [cell.closest("tr").sectionRowIndex, grid.typed.find(({ cells }) => cells.includes(cell))];
  const body = form.querySelector("tbody");
  body.addEventListener("input", () => addUp(grid));
  body.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain");
    if (!event.target.matches(".cell") || !/[\t\n\r]/.test(text)) return;
    event.preventDefault();
    const said = form.querySelector(".pasted");
    try {
      said.textContent = paste(grid, ...placeOf(event.target), text);
    } catch (error) {
      said.textContent = `Nothing was pasted: ${error.message}.`;
    }
    addUp(grid);
  });
  body.addEventListener("keydown", (event) => {
    const cell = event.target;
    if (!cell.matches(".cell")) return;
    const [row, column] = placeOf(cell);
    if (event.key.toLowerCase() === "d" && (event.ctrlKey || event.metaKey)) {
      event.preventDefault();
      column.cells.slice(row + 1).filter((below) => !below.readOnly).forEach((below) => { below.value = cell.value; });
      addUp(grid);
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
      const next = grid.typed[grid.typed.indexOf(column) + move[1]]?.cells[row + move[0]];
      next?.focus();
      next?.select();
    }
  });
  addUp(grid);
}

document.querySelectorAll("form.sheet").forEach(startGrid);
