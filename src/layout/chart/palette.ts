/** After the accent colour: the hues of Okabe and Ito, which stay apart under the common kinds of colour blindness. */
const SAFE_HUES = ['#e69f00', '#56b4e9', '#009e73', '#d55e00', '#cc79a7', '#8b95a7', '#f0e442'];

function channelsOf(color: string): number[] {
  return [1, 3, 5].map((at) => Number.parseInt(color.slice(at, at + 2), 16));
}

/** Moves a colour towards white, or with a negative amount towards black. */
export function tint(color: string, amount: number): string {
  const goal = amount > 0 ? 255 : 0;
  const mixed = channelsOf(color).map((channel) => Math.round(channel + (goal - channel) * Math.abs(amount)));
  return `#${mixed.map((channel) => channel.toString(16).padStart(2, '0')).join('')}`;
}

/** Whether white text has more contrast on this colour than dark text. */
export function isDark(color: string): boolean {
  const [red = 0, green = 0, blue = 0] = channelsOf(color).map((channel) => (channel / 255) ** 2.2);
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue < 0.24;
}

/** `count` colours. When the palette runs out it goes round again, lighter and darker by turns. */
export function colorsFor(count: number, palette: readonly string[] | null, accent: string): string[] {
  const colors = palette ?? [accent, ...SAFE_HUES.filter((hue) => hue !== accent.toLowerCase())];
  const steps = Math.ceil((Math.ceil(count / colors.length) - 1) / 2);
  return Array.from({ length: count }, (_, at) => {
    const round = Math.floor(at / colors.length);
    const amount = round === 0 ? 0 : (Math.ceil(round / 2) / (steps + 0.5)) * (round % 2 === 1 ? 0.75 : -0.6);
    return tint(colors[at % colors.length] as string, amount);
  });
}
