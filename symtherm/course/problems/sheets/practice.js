// The practice page: it shows one student's sheet, checks what is typed, and adds up the points.

import { checked, filled } from "../../in_browsers/verdict.js";

const tables = JSON.parse(document.getElementById("tables").textContent);
const sheets = [...document.querySelectorAll("article")];
const menu = document.querySelector("#menu select");
const keyOf = (form) => tables.keys[form.dataset.key];

function showScore(sheet) {
  const forms = [...sheet.querySelectorAll("form")];
  const sum = (some) => some.reduce((points, form) => points + keyOf(form).points, 0);
  const written = (points) => points.toLocaleString(document.documentElement.lang);
  const right = forms.filter((form) => form.className === "right");
  sheet.querySelector(".score").textContent = filled(tables.score, written(sum(right)), written(sum(forms)));
}

function showSheet(chosen) {
  for (const sheet of sheets) sheet.hidden = sheet !== chosen;
  if (menu) menu.selectedIndex = sheets.indexOf(chosen) + 1;
  if (!chosen) return;
  for (const place of chosen.querySelectorAll("[data-picture]")) {
    place.replaceWith(document.getElementById(place.dataset.picture).content.cloneNode(true));
  }
  showScore(chosen);
}

/** Returns the sheet that the address names, as in sheet.html?variant=4711. */
function namedSheet() {
  const name = new URLSearchParams(location.search).get("variant")?.trim().toLowerCase();
  return sheets.find((sheet) => sheet.dataset.seed.toLowerCase() === name);
}

function showVerdict(form, verdict) {
  form.className = verdict ? (verdict.isRight ? "right" : "wrong") : "";
  form.querySelector("output").textContent = verdict?.message ?? "";
  showScore(form.closest("article"));
}

document.addEventListener("submit", (event) => {
  event.preventDefault();
  const form = event.target;
  const typed = form.querySelector("input").value.trim();
  showVerdict(form, typed ? checked(typed, keyOf(form), tables) : undefined);
});

// A verdict must not stand beside an answer that has changed since.
document.addEventListener("input", ({ target }) => {
  if (target.form) showVerdict(target.form, undefined);
});

menu?.addEventListener("change", () => {
  const chosen = sheets[menu.selectedIndex - 1];
  showSheet(chosen);
  try {
    history.replaceState(null, "", `?${new URLSearchParams({ variant: chosen?.dataset.seed ?? "" })}`);
  } catch {
    // Some browsers let no page that is a file change its address. Only a reload then forgets the choice.
  }
});

// A browser that comes back to the page may have put the menu back by itself.
window.addEventListener("pageshow", () => {
  if (menu) showSheet(namedSheet() ?? sheets[menu.selectedIndex - 1]);
});

showSheet(menu ? namedSheet() : sheets[0]);
