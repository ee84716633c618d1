// @ts-check
"use strict";

/**
 * @param {string} id
 * @returns {HTMLInputElement}
 */
function control(id) {
  return /** @type {HTMLInputElement} */ (document.getElementById(id));
}

/**
 * @param {Element} row
 * @returns {string}
 */
function about(row) {
  return row.querySelector(".about")?.textContent?.toLowerCase() ?? "";
}

/** @returns {void} */
function filter() {
  const words = control("search").value.toLowerCase().split(/\s+/).filter(Boolean);
  const family = control("family").value;
  const verdict = control("verdict").value;
  /** @type {Set<string>} */
  const shown = new Set();
  for (const section of document.querySelectorAll("section")) {
    const wanted = !family || section.dataset.family === family;
    for (const clause of section.querySelectorAll(".clause")) {
      for (const row of clause.querySelectorAll(".case")) {
        const text = `${about(clause)} ${about(row)}`;
        const matches =
          wanted &&
          (row.getAttribute("data-verdicts") ?? "").includes(verdict) &&
          words.every((word) => text.includes(word));
        row.toggleAttribute("hidden", !matches);
        if (matches) shown.add(about(row));
      }
      clause.toggleAttribute("hidden", !clause.querySelector(".case:not([hidden])"));
      clause.toggleAttribute("open", words.length > 0 || verdict !== "");
    }
    section.hidden = !section.querySelector(".clause:not([hidden])");
  }
  control("shown").value = shown.size === 1 ? "1 case" : `${shown.size} cases`;
}

// A report of `diff` has no list of cases.
if (document.getElementById("filters")) {
  control("filters").addEventListener("input", filter);
  control("filters").addEventListener("submit", (event) => event.preventDefault());
  filter();
}
