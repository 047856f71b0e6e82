// Draws leafledger.common.charts.TimeChart with uPlot, on New York's clock.

const ZONE = "America/New_York";
const COLOURS = ["#2f8468", "#8fb4d9", "#d9a441", "#8d6cab", "#c9705f", "#6b7d76", "#a3c46c"];
const SECOND_AXIS = "#b4690e";
const FONT = "11px Inter, sans-serif";
const HEIGHT = 240;
const figure = new Intl.NumberFormat("en-US", { maximumFractionDigits: 3 });
const clock = new Intl.DateTimeFormat("en-US", {
  timeZone: ZONE, year: "numeric", month: "short", day: "numeric",
  hour: "2-digit", minute: "2-digit", hourCycle: "h23", timeZoneName: "short",
});
const clockText = (seconds) => clock.format(seconds * 1000);
// Each row: the least step in seconds, a tick's text, then what it adds in a new year, month, day.
const TICKS = [
  [365 * 86400, "{YYYY}", null, null, null, null, null, null, 1],
  [28 * 86400, "{MMM}", "\n{YYYY}", null, null, null, null, null, 1],
  [86400, "{MMM} {D}", "\n{YYYY}", null, null, null, null, null, 1],
  [1, "{HH}:{mm}", "\n{MMM} {D}", null, "\n{MMM} {D}", null, null, null, 1],
];

function load(tag, attribute, file, extra = {}) {
  const url = new URL(`../vendor/uplot/${file}`, import.meta.url);
  return new Promise((onload, onerror) => {
    const properties = { [attribute]: url, onload, onerror, ...extra };
    document.head.append(Object.assign(document.createElement(tag), properties));
  });
}

function heights({ curves, stacked }) {
  let below = [];
  return curves.map(({ values, unit }) => {
    if (!stacked || unit !== curves[0].unit) return values;
    const tops = values.map((value, at) => (value === null ? null : value + (below[at] ?? 0)));
    below = tops.map((top, at) => top ?? below[at]);
    return tops;
  });
}

function annotate(plot, { levels, peakAt, curves }) {
  const { ctx, bbox } = plot;
  const scale = devicePixelRatio;
  const rule = (x1, y1, x2, y2) => {
    ctx.beginPath();
    ctx.moveTo(x1, y1);
    ctx.lineTo(x2, y2);
    ctx.stroke();
  };
  const write = (text, x, y, align) => {
    const width = ctx.measureText(text).width + 8 * scale;
    const left = align === "right" ? x - width : x;
    ctx.fillStyle = "#ffffffe0";
    ctx.fillRect(left, y - 14 * scale, width, 14 * scale);
    ctx.fillStyle = "#1a2421";
    ctx.fillText(text, left + 4 * scale, y - scale);
  };
  ctx.save();
  Object.assign(ctx, {
    font: `${11 * scale}px Inter, sans-serif`, textAlign: "left", textBaseline: "bottom",
    strokeStyle: "#1a2421", lineWidth: scale,
  });
  ctx.setLineDash([4 * scale, 3 * scale]);
  levels.forEach(({ label, value, unit }, place) => {
    const y = plot.valToPos(Number(value), curves[0].unit, true);
    const right = bbox.left + bbox.width;
    rule(bbox.left, y, right, y);
    const text = `${label} ${figure.format(value)} ${unit}`;
    write(text, place % 2 ? right : bbox.left, y - scale, place % 2 ? "right" : "left");
  });
  const x = peakAt === null ? -1 : plot.valToPos(peakAt, "x", true);
  if (x >= bbox.left && x <= bbox.left + bbox.width) {
    ctx.strokeStyle = "#a32a21";
    rule(x, bbox.top - 14 * scale, x, bbox.top + bbox.height);
    const side = x > bbox.left + bbox.width / 2 ? "right" : "left";
    write(`Peak, ${clockText(peakAt)}`, x + (side === "left" ? scale : -scale), bbox.top, side);
  }
  ctx.restore();
}

function draw(element, chart) {
  const { starts, curves, levels } = chart;
  const units = [...new Set(curves.map((curve) => curve.unit))];
  const end = chart.end ?? starts.at(-1) + (starts.length > 1 ? starts.at(-1) - starts.at(-2) : 3600);
  const tops = heights(chart);
  const drawn = curves.map((curve, place) => ({ ...curve, place, tops: tops[place] }));
  // The top of a stack is painted first, so that each lower layer covers it.
  if (chart.stacked) drawn.reverse();
  const axis = { font: FONT, labelFont: FONT, stroke: "#586560", ticks: { show: false }, grid: { stroke: "#edf0ee", width: 1 } };
  const range = (unit) => (_, low, high) => {
    const marks = unit === units[0] ? levels.map((level) => Number(level.value)) : [];
    return [Math.min(0, low * 1.05), Math.max(0, high, ...marks) * 1.1 || 1];
  };
  const width = () => element.clientWidth - 16;
  const plot = new uPlot({
    width: width(),
    height: HEIGHT,
    padding: [18, 22, 0, 0],
    tzDate: (seconds) => uPlot.tzDate(new Date(seconds * 1000), ZONE),
    scales: Object.fromEntries(units.map((unit) => [unit, { range: range(unit) }])),
    axes: [
      { ...axis, values: TICKS, space: 70, size: 40 },
      ...units.map((unit, place) => ({
        ...axis, scale: unit, label: unit, labelSize: 16, size: 58, side: place ? 1 : 3,
        grid: { ...axis.grid, show: !place },
        values: (_, ticks) => ticks.map(figure.format),
      })),
    ],
    series: [
      { label: "New York time", value: (_, seconds) => (seconds === null ? "" : clockText(seconds)) },
      ...drawn.map(({ label, unit, values, place }) => {
        const isArea = unit === units[0] && (chart.stacked || !place);
        const colour = unit === units[0] ? COLOURS[place % COLOURS.length] : SECOND_AXIS;
        return {
          label, scale: unit, stroke: colour, width: 1, points: { show: false },
          fill: isArea ? colour + (chart.stacked ? "" : "55") : undefined,
          paths: uPlot.paths.stepped({ align: 1 }),
          value: (_plot, _top, _series, at) => (values[at] == null ? "" : `${figure.format(values[at])} ${unit}`),
        };
      }),
    ],
    hooks: { draw: [(painted) => annotate(painted, chart)] },
  }, [[...starts, end], ...drawn.map((curve) => [...curve.tops, curve.tops.at(-1)])], element);
  plot.ctx.canvas.setAttribute("role", "img");
  plot.ctx.canvas.setAttribute("aria-label", `${element.dataset.title}. Its data can be downloaded.`);
  new ResizeObserver(() => plot.width !== width() && plot.setSize({ width: width(), height: HEIGHT })).observe(element);
}

async function show(element) {
  const say = (textContent) => element.append(Object.assign(document.createElement("p"), { className: "empty", textContent }));
  try {
    const chart = element.dataset.chart
      ? await (await fetch(element.dataset.chart)).json()
      : JSON.parse(element.querySelector("script").textContent);
    await ready;
    if (chart.starts.length && chart.curves.length) draw(element, chart);
    else say("There is nothing to draw.");
  } catch (error) {
    say("The chart could not be loaded.");
    throw error;
  }
}

const ready = Promise.all([
  load("script", "src", "uPlot.iife.min.js"),
  load("link", "href", "uPlot.min.css", { rel: "stylesheet" }),
  document.fonts.ready,
]);
document.querySelectorAll("[data-chart]").forEach(show);
