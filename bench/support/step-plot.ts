export interface Series {
  name: string;
  /** In seconds and in order; the count rises by one at each. */
  times: number[];
}

const WIDTH = 720;
const HEIGHT = 380;
const AREA = { left: 48, right: WIDTH - 110, top: 48, bottom: HEIGHT - 52 };
const FIRST_SECOND = 0.1;
const COLOURS = ["#0b62d6", "#c2410c", "#15803d", "#7e22ce"];
const LABEL_HEIGHT = 16;

/** An SVG of counts against time, which is on a logarithmic axis. */
export function stepPlot(title: string, series: Series[], seconds: number, total: number): string {
  const x = (time: number): string => {
    const share = Math.log(Math.max(time, FIRST_SECOND) / FIRST_SECOND) / Math.log(seconds / FIRST_SECOND);
    return (AREA.left + share * (AREA.right - AREA.left)).toFixed(1);
  };
  const y = (count: number): number => Math.round(AREA.bottom - (count / total) * (AREA.bottom - AREA.top));
  const parts = [
    `<rect width="${WIDTH}" height="${HEIGHT}" fill="#fff"/>`,
    `<text x="${AREA.left}" y="26" font-size="15" font-weight="600">${title}</text>`,
    `<text x="${(AREA.left + AREA.right) / 2}" y="${HEIGHT - 12}" text-anchor="middle">Seconds on one worker</text>`,
  ];
  for (let count = 0; count <= total; count += 10) {
    parts.push(`<path d="M${AREA.left} ${y(count)}H${AREA.right}" stroke="#e2e5e9"/>`);
    parts.push(`<text x="${AREA.left - 8}" y="${y(count) + 4}" text-anchor="end">${count}</text>`);
  }
  for (const time of [0.1, 0.3, 1, 3, 10, 30, 100].filter((tick) => tick <= seconds)) {
    parts.push(`<text x="${x(time)}" y="${AREA.bottom + 18}" text-anchor="middle">${time}</text>`);
  }
  let labelY = 0;
  series
    .toSorted((a, b) => b.times.length - a.times.length)
    .forEach(({ name, times }, index) => {
      const colour = COLOURS[index % COLOURS.length];
      const steps = times.map((time, count) => `H${x(time)}V${y(count + 1)}`).join("");
      const path = `M${AREA.left} ${y(0)}${steps}H${AREA.right}`;
      labelY = Math.max(y(times.length) + 4, labelY + LABEL_HEIGHT);
      parts.push(`<path d="${path}" fill="none" stroke="${colour}" stroke-width="2"/>`);
      parts.push(`<text x="${AREA.right + 8}" y="${labelY}" fill="${colour}">${name}: ${times.length}</text>`);
    });
  const frame = `viewBox="0 0 ${WIDTH} ${HEIGHT}" font-family="sans-serif" font-size="13" fill="#1f2328"`;
  return `<svg xmlns="http://www.w3.org/2000/svg" ${frame} role="img"><title>${title}</title>\n${parts.join("\n")}\n</svg>\n`;
}
