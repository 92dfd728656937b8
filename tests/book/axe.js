// Loaded after axe-core. Gives the serious faults in the page's content, in one theme.
async function audit(theme) {
  // Or a colour could be measured on its way from one theme to the other.
  const still = "<style>* { transition: none !important; }</style>";
  document.head.insertAdjacentHTML("beforeend", still);
  document.documentElement.dataset.theme = theme;
  dropRepeats();
  await document.fonts.ready;
  await boxesAreFocusable();
  // A page opened from disk cannot fetch its style sheets again, so axe is told not to try.
  const { violations } = await axe.run("article", { resultTypes: ["violations"], preload: false });
  return violations
    .filter((x) => ["serious", "critical"].includes(x.impact))
    .map((x) => [x.id, x.nodes[0].html.slice(0, 150)]);
}

// The sidebar's folded lists and the code's coloured tokens are most of a page. Left in, they
// make each visit two thirds longer, so each box of code keeps one token of each colour.
function dropRepeats() {
  for (const list of document.querySelectorAll(".bd-links details:not([open]) > ul")) list.remove();
  for (const box of document.querySelectorAll("article pre")) {
    const seen = new Set();
    for (const token of box.querySelectorAll(":scope > span[class]:not(:has(*))"))
      if (seen.has(token.className)) token.replaceWith(token.textContent);
      else if (token.textContent.length > 1) seen.add(token.className); // axe skips one letter
    box.normalize();
  }
}

// The theme makes wide boxes focusable a moment after a change. If it never does, axe says so.
function boxesAreFocusable() {
  const scrolls = (x) =>
    (x.scrollWidth > x.clientWidth + 10 || x.scrollHeight > x.clientHeight + 10) &&
    /auto|scroll/.test(getComputedStyle(x).overflow);
  return until(() => ![...document.querySelectorAll("article [tabindex='-1']")].some(scrolls));
}

async function widthAtRest() {
  const width = () => document.documentElement.scrollWidth;
  await until(() => width() <= innerWidth);
  return width();
}

// Gives up after five seconds.
async function until(isTrue) {
  for (let tries = 0; tries < 500 && !isTrue(); tries++)
    await new Promise((done) => setTimeout(done, 10));
}
