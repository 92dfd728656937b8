// Checks a number typed under an exercise. Every word that it says comes from Python.
document.addEventListener("DOMContentLoaded", () => {
  // The first 16 digits of SHA-256. A browser withholds its own from a page on plain http.
  const PRIMES = [];
  for (let n = 2; PRIMES.length < 64; n++) if (PRIMES.every((p) => n % p)) PRIMES.push(n);
  const fraction = (root) => ((root % 1) * 2 ** 32) | 0;
  const START = PRIMES.slice(0, 8).map((p) => fraction(Math.sqrt(p)));
  const ROUNDS = PRIMES.map((p) => fraction(Math.cbrt(p)));
  const turn = (x, ...bits) => bits.reduce((all, n) => all ^ ((x >>> n) | (x << (32 - n))), 0);
  const digest = (text) => {
    const bytes = [...new TextEncoder().encode(text), 0x80];
    const message = new Int32Array(16 * Math.ceil((bytes.length + 8) / 64));
    bytes.forEach((byte, i) => (message[i >> 2] |= byte << (24 - 8 * (i % 4))));
    message[message.length - 1] = 8 * (bytes.length - 1);
    let hash = START;
    for (let block = 0; block < message.length; block += 16) {
      const w = [...message.slice(block, block + 16)];
      let [a, b, c, d, e, f, g, h] = hash;
      for (let i = 0; i < 64; i++) {
        if (i >= 16) {
          const [x, y] = [w[i - 15], w[i - 2]];
          const mixed = (turn(x, 7, 18) ^ (x >>> 3)) + (turn(y, 17, 19) ^ (y >>> 10));
          w[i] = (w[i - 16] + w[i - 7] + mixed) | 0;
        }
        const t1 = h + turn(e, 6, 11, 25) + ((e & f) ^ (~e & g)) + ROUNDS[i] + w[i];
        const t2 = turn(a, 2, 13, 22) + ((a & b) ^ (a & c) ^ (b & c));
        [a, b, c, d, e, f, g, h] = [(t1 + t2) | 0, a, b, c, (d + t1) | 0, e, f, g];
      }
      hash = [a, b, c, d, e, f, g, h].map((word, i) => (word + hash[i]) | 0);
    }
    return hash.slice(0, 2).map((word) => (word >>> 0).toString(16).padStart(8, "0")).join("");
  };

  // The verdict: fingerprint, _met and _reply of exercises/answers.py, line by line.
  const met = ({ exercise, tolerance, steps, fingerprints }, value, within = 0) => {
    const size = value ? (Math.log(Math.abs(value)) / Math.log1p(tolerance)) * steps : 0;
    const reach = Math.round(steps * Math.max(1, within / tolerance));
    const nearby = new Set();
    for (let shift = -reach; shift <= reach; shift++) {
      nearby.add(digest(`${exercise} ${Math.sign(value)} ${Math.round(size) + shift}`));
    }
    return [...fingerprints.keys()].filter((i) => nearby.has(fingerprints[i]));
  };

  const reply = (replies, value) => {
    const [first] = met(replies, value);
    if (first !== undefined) return replies.foreseen[first];
    if (met(replies, -value).includes(0)) return replies.wrong_sign;
    const twoFigures = Math.abs(value).toExponential(1);
    if (value && Number(twoFigures) === Math.abs(value)) {
      const close = met(replies, value, 0.05 / Number(twoFigures.slice(0, 3)));
      if (close.some((i) => replies.foreseen[i].right)) return replies.too_rounded;
    }
    return replies.unforeseen;
  };

  // The typing: each number that it could mean, with a decimal point and then with a comma.
  const POWERS = { "%": -2, percent: -2, "per cent": -2, k: 3, thousand: 3, million: 6 };
  const TYPED = /^([+-]?) ?([\d.,' ]+?)(?:(?:e| ?[x×*] ?10\^)([+-]?\d{1,3}))? ?([a-z% ]*)$/;
  const MARKS = [
    /^([1-9]\d{0,2}([,' ])\d{3}(?:\2\d{3})*|\d*)(?:\.(\d*))?$/,
    /^([1-9]\d{0,2}([.' ])\d{3}(?:\2\d{3})*|\d*)(?:,(\d+))?$/,
  ];
  const readings = (typed) => {
    const text = typed
      .replace(/[⁺⁻]?[⁰¹²³⁴-⁹]+/g, "^$&")
      .normalize("NFKC") // raised and full-width digits, and thin spaces
      .toLowerCase()
      .replace(/\s+/g, " ")
      .replace(/[−–]/g, "-")
      .replace(/’/g, "'");
    const [, sign, digits, exponent = 0, word] = text.match(TYPED) ?? [];
    if (!/\d/.test(digits ?? "")) return [];
    const power = Number(exponent) + (word ? POWERS[word.trim().replace(/s$/, "")] : 0);
    const values = MARKS.map((marks) => digits.match(marks))
      .filter(Boolean)
      .map(([, whole, , part = ""]) => Number(`${sign}0${whole.replace(/\D/g, "")}.${part}e${power}`));
    return [...new Set(values.filter(Number.isFinite))];
  };
  const writesCommas = (0.5).toLocaleString().includes(",");

  const element = (tag, textContent, more) =>
    Object.assign(document.createElement(tag), { textContent }, more);

  for (const form of document.querySelectorAll("form.answer-box")) {
    const replies = JSON.parse(form.querySelector("script").textContent);
    const input = form.querySelector("input");
    const status = form.querySelector(".answer-reply");
    const say = (verdict, ...parts) => {
      status.dataset.verdict = verdict;
      status.replaceChildren(...parts);
    };
    const judge = (value) => {
      const { right, words } = reply(replies, value);
      say(right ? "right" : "wrong", element("p", words));
      if (`${value}` !== input.value.trim()) {
        status.append(element("small", `${replies.words.read} ${value}`));
      }
    };
    const choice = (value) => {
      const onclick = () => {
        judge(value);
        input.focus();
      };
      return element("button", value, { type: "button", onclick });
    };

    form.addEventListener("submit", (event) => {
      event.preventDefault();
      const typed = input.value.trim();
      const values = readings(typed);
      if (!values.length) {
        return say("unread", element("p", replies.words[typed ? "unreadable" : "empty"]));
      }
      // 1,200 could be 1.2, and for a reader who writes commas 1.200 could be 1200.
      // Ask whenever that would change the reply.
      const [usual, other = usual] = values.map((value) => reply(replies, value));
      const alike = (usual.right && other.right) || usual.words === other.words;
      if (!alike && (writesCommas || typed.includes(","))) {
        return say("unread", element("p", replies.words.ambiguous), ...values.map(choice));
      }
      judge(values[0]);
    });
    input.addEventListener("input", () => say(""));
    form.hidden = false;
  }
});
