// Texts and numbers as the reader sees them. A result is a pair [value, error].

const DIGITS = 3;

const times = ([value, error], factor) => [value * factor, error * factor];

function over([top, topError], [bottom, bottomError]) {
  return [top / bottom, (top + topError) / (bottom - bottomError) - top / bottom];
}

// Rounding and the error each take at most half a unit of the last digit shown.
function figure([value, error], mostDecimals = Infinity) {
  if (value === 0) return "0";
  const leading = Number(value.toExponential(DIGITS - 1).split("e")[1]);
  const supported = Math.floor(-Math.log10(2 * error));
  const decimals = Math.min(DIGITS - 1 - leading, supported, mostDecimals);
  const unit = 10 ** -decimals;
  return signed((Math.round(value / unit) * unit).toFixed(Math.max(decimals, 0)));
}

const signed = (number) => String(number).replace("-", "−");

function say(key, gaps = {}) {
  // A unit stays on the line of its number.
  const text = TEXTS[read("language")][key].replace(/\} (?=mm|MPa|kg|%)/g, "}\u00a0");
  return text.replace(/\{(\w+)\}/g, (_, name) => {
    const filling = gaps[name] ?? DATA.facts[name];
    return Array.isArray(filling) ? figure(filling) : filling;
  });
}

function translate() {
  document.documentElement.lang = read("language");
  document.title = say("page.title");
  for (const node of document.querySelectorAll("[data-text]")) {
    node.textContent = say(node.dataset.text);
  }
  for (const node of document.querySelectorAll("[data-label]")) {
    node.setAttribute("aria-label", say(node.dataset.label));
  }
}
