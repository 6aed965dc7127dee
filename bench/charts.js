// Draws charts as SVG. Each mark is a median, with a line through it from the least trial to the greatest.
import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { median } from "./statistics.js";
import { times } from "./table.js";

const WIDTH = 720;
const INK = "#222";
const PALETTE = ["#4269d0", "#e08a1e", "#3ca951", "#a463f2", "#7b7f8a"];
/** The white edge keeps a label clear of the rules that cross it. */
const BESIDE = { textAnchor: "start", dx: 5, fill: INK, stroke: "white" };

const rangeOf = (trials) => ({ middle: median(trials), least: Math.min(...trials), greatest: Math.max(...trials) });
const distinct = (points, key) => [...new Set(points.map((point) => point[key]))];

/** Text in the top margin. Plot's own titles and legends are HTML, which an SVG file cannot hold. */
const heading = (text, options) => Plot.text([text], { facet: "super", frameAnchor: "top-left", ...options });

/** `groups` is a list of `{ label, series, reference }`. Each series is drawn as a multiple of the reference. */
function bars({ groups, axis }) {
  const points = groups.flatMap(({ label, series, reference }) =>
    Object.entries(series).map(([name, trials]) => ({
      label,
      name,
      ...rangeOf(trials.map((value) => value / median(reference))),
    })),
  );
  const [names, at] = [distinct(points, "name"), { fy: "label", y: "name" }];
  return {
    height: 100 + groups.length * (names.length * 15 + 12),
    marginTop: 55,
    marginLeft: 215,
    marginRight: 55,
    x: { label: axis, labelAnchor: "center", labelArrow: false, grid: true },
    y: { domain: names, label: null, tickSize: 0 },
    fy: { domain: distinct(points, "label"), padding: 0.18 },
    color: { domain: names, range: PALETTE },
    marks: [
      Plot.axisFy({ anchor: "left", label: null, textAnchor: "start", dx: -194, fontWeight: "bold" }),
      Plot.barX(points, { ...at, x: "middle", fill: "name" }),
      Plot.ruleX([1], { strokeDasharray: "2,2" }),
      Plot.ruleY(points, { ...at, x1: "least", x2: "greatest" }),
      Plot.text(points, { ...at, x: "greatest", text: ({ middle }) => times(middle), ...BESIDE }),
    ],
  };
}

/** `curves` is a list of `{ row, column, name, x, trials }`, drawn on logarithmic axes in a grid of panels. */
function lines({ curves, xAxis, yAxis }) {
  const points = curves.map(({ trials, ...place }) => ({ ...place, ...rangeOf(trials) }));
  const [names, at] = [distinct(points, "name"), { fy: "row", fx: "column", x: "x", stroke: "name" }];
  const key = (name, i) => heading(`● ${name}`, { fill: PALETTE[i], fontWeight: "bold", dx: 110 * i, dy: -48 });
  return {
    height: 520,
    marginTop: 100,
    marginLeft: 60,
    marginRight: 110,
    x: { type: "log", label: xAxis, labelAnchor: "center", labelArrow: false, ticks: distinct(points, "x"), inset: 18 },
    y: { type: "log", label: yAxis, labelAnchor: "center", labelArrow: false, grid: true, inset: 8, tickFormat: "~s" },
    fx: { domain: distinct(points, "column"), label: null },
    fy: { domain: distinct(points, "row"), label: null },
    color: { domain: names, range: PALETTE },
    marks: [
      Plot.frame({ strokeOpacity: 0.3 }),
      Plot.line(points, { ...at, y: "middle", marker: "dot" }),
      Plot.ruleX(points, { ...at, y1: "least", y2: "greatest" }),
      names.map(key),
    ],
  };
}

export function draw({ title, ...chart }, subtitle) {
  const { marks, ...layout } = chart.groups ? bars(chart) : lines(chart);
  const corner = (dy) => ({ dx: 12 - layout.marginLeft, dy: dy - layout.marginTop });
  const svg = Plot.plot({
    document: parseHTML("<html></html>").document,
    width: WIDTH,
    marginBottom: 45,
    ...layout,
    marks: [marks, heading(title, { ...corner(10), fontSize: 15, fontWeight: "bold" }), heading(subtitle, corner(31))],
  });
  const attributes = { xmlns: "http://www.w3.org/2000/svg", color: INK, "font-size": 12, "aria-label": title };
  for (const [name, value] of Object.entries(attributes)) svg.setAttribute(name, value);
  // A page may be dark, so the picture brings its own ground.
  const grounded = svg.outerHTML.replace("</style>", '</style><rect width="100%" height="100%" fill="white"/>');
  return `${grounded.replace(/(\.\d\d)\d{4,}/g, "$1")}\n`;
}
