// Loaded after axe-core. `audit` gives the page's faults, and `asAtFirst` readies it for more tests.

// Coloured tokens of code are most of a page's elements, and axe visits each. Those of
// one class in one box look alike, so all become plain text but one: the furthest left, which
// is in view if any is, of those long enough for axe to judge.
function thinTokens() {
  const kept = [], spare = [];
  for (const box of document.querySelectorAll("article pre")) {
    const best = new Map();
    for (const token of box.querySelectorAll(":scope > span[class]")) {
      if (token.attributes.length > 1 || token.childElementCount) continue;
      const judged = /\w.|.\w/.test(token.textContent.trim());
      const left = judged ? token.getBoundingClientRect().left : Infinity;
      if (!(best.get(token.className)?.left <= left)) best.set(token.className, { token, left });
      spare.push(token);
    }
    for (const { token } of best.values()) kept.push(token);
  }
  const keep = new Set(kept);
  for (const token of spare) if (!keep.has(token)) token.replaceWith(token.textContent);
  for (const box of document.querySelectorAll("article pre")) box.normalize();
}

// axe indexes the whole page, and the sidebar's folded lists are half of it.
function thinSidebar() {
  for (const list of document.querySelectorAll(".bd-links details:not([open]) > ul")) list.remove();
}

// Or a colour could be measured on its way from one theme to the other.
function stopTransitions() {
  const rule = "<style>* { transition: none !important; }</style>";
  document.head.insertAdjacentHTML("beforeend", rule);
}

// The page's width, once it fits the window or has had five seconds in which to.
async function widthAtRest() {
  const width = () => document.documentElement.scrollWidth, end = performance.now() + 5000;
  while (width() > innerWidth && performance.now() < end)
    await new Promise((done) => setTimeout(done, 10));
  return width();
}

// Only serious faults are reported, and some rules can find none.
for (const x of axe._audit.rules) if (["minor", "moderate"].includes(x.impact)) x.enabled = false;

// Measuring contrast is most of axe's time. Once it has measured some text and passed it, text of
// the same size, weight and colour, on the same backgrounds, passes unmeasured in this tab.
const looks = new Map(), grounds = new Map();
const passed = new Set(JSON.parse(sessionStorage.passed ?? "[]"));

function ground(element) {
  if (!element) return "";
  if (!grounds.has(element)) {
    const s = getComputedStyle(element);
    const paint = `${[s.backgroundColor, s.backgroundImage, s.opacity, s.mixBlendMode]}`;
    const clear = paint === "rgba(0, 0, 0, 0),none,1,normal";
    // These could lie over anything, so each is unlike any other.
    const shifted =
      parseFloat(s.marginTop) < 0 ||
      s.transform !== "none" ||
      (s.position === "relative" && (s.top !== "0px" || s.left !== "0px"));
    const floats = shifted || element instanceof SVGElement || /absolute|fixed/.test(s.position);
    const own = floats ? `>floats ${grounds.size}` : clear ? "" : `>${paint}`;
    grounds.set(element, own).set(element, ground(element.parentElement) + own);
  }
  return grounds.get(element);
}

function look(element) {
  if (!looks.has(element)) {
    const s = getComputedStyle(element);
    const own = [s.color, s.webkitTextFillColor, s.fontSize, s.fontWeight, s.textShadow];
    looks.set(element, `${ground(element)}>${own},${s.webkitTextStroke}`);
  }
  return looks.get(element);
}

const rule = axe._audit.rules.find((x) => x.id === "color-contrast"), applies = rule.matches;
const hasWords = (x) =>
  x.matches("input, select, textarea") ||
  [...x.childNodes].some((node) => node.nodeType === Node.TEXT_NODE && node.data.trim());
rule.matches = (element, ...rest) =>
  hasWords(element) && !passed.has(look(element)) && applies(element, ...rest);

const contrast = axe._audit.checks["color-contrast"], measure = contrast.evaluate;
contrast.evaluate = function (element, ...rest) {
  if (passed.has(look(element))) return true;
  let ratio; // hidden text passes with none
  const data = (found) => { ratio = found.contrastRatio; this.data(found); };
  const verdict = measure.call({ ...this, data }, element, ...rest);
  if (verdict === true && ratio) passed.add(look(element));
  return verdict;
};

// A link must stand out by its style or by its colour. The first is quick to see, so is tried first.
const { "link-in-text-block": byColour, "link-in-text-block-style": byStyle } = axe._audit.checks;
const compareColours = byColour.evaluate;
byColour.evaluate = function (...link) {
  return byStyle.evaluate.apply(this, link) === true || compareColours.apply(this, link);
};

// The theme lets a resize settle before it answers. Ours comes all at once.
const inTime = setTimeout;
window.setTimeout = (task, delay, ...rest) => inTime(task, Math.min(delay, 10), ...rest);

function asAtFirst() {
  window.setTimeout = inTime;
  document.documentElement.dataset.theme = "light";
}

async function seriousFaults(only) {
  looks.clear();
  grounds.clear();
  // A page opened from disk cannot fetch its style sheets again, so axe is told not to try.
  const options = { resultTypes: ["violations"], preload: false, ...only };
  const { violations } = await axe.run("article", options);
  for (const x of passed) if (x.includes("floats")) passed.delete(x);
  sessionStorage.passed = JSON.stringify([...passed]);
  return violations
    .filter((x) => ["serious", "critical"].includes(x.impact))
    .map((x) => [x.id, x.nodes[0].html.slice(0, 150)]);
}

// All that another theme or width can change, unless it shows something that was hidden.
const RULES_OF_LOOKS = ["color-contrast", "link-in-text-block", "scrollable-region-focusable"];
let hiddenBefore;

async function audit(theme) {
  document.documentElement.dataset.theme = theme;
  const all = [...document.querySelectorAll("article *")];
  const isShown = (x) => x.checkVisibility({ visibilityProperty: true });
  await document.fonts.ready;
  await boxesAreFocusable(all);
  const nothingNew = hiddenBefore && !hiddenBefore.some(isShown);
  hiddenBefore = all.filter((x) => !isShown(x));
  return seriousFaults(nothingNew ? { runOnly: RULES_OF_LOOKS } : {});
}

// The theme makes wide boxes focusable a moment after a change. If it never does, axe says so.
async function boxesAreFocusable(all) {
  const scrolls = (x) =>
    (x.scrollWidth > x.clientWidth + 10 || x.scrollHeight > x.clientHeight + 10) &&
    /auto|scroll/.test(getComputedStyle(x).overflow);
  const boxes = all.filter((x) => x.getAttribute("tabindex") === "-1");
  for (let tries = 0; tries < 1000 && boxes.some((x) => x.tabIndex < 0 && scrolls(x)); tries++)
    await new Promise((done) => setTimeout(done, 10));
}
