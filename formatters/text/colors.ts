type Channels = [red: number, green: number, blue: number];

/** The values that each channel has in the cube of a 256-colour terminal. */
const CUBE = [0, 95, 135, 175, 215, 255];

const channelsOf = (color: string) => [...Buffer.from(color.slice(1), 'hex')] as Channels;

/** Black or white, whichever reads better on the fill. The terminal's own text may be either. */
export function contrastTo(fill: string): string {
  const [red = 0, green = 0, blue = 0] = channelsOf(fill).map((channel) => (channel / 255) ** 2.2);
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue < 0.24 ? '#ffffff' : '#000000';
}

/** The SGR parameters of the nearest colour that a terminal of `depth` bits has. */
export function colorCode(color: string, depth: number, background: boolean): string {
  const channels = channelsOf(color);
  const base = background ? 40 : 30;
  if (depth >= 24) return `${base + 8};2;${channels.join(';')}`;
  return depth >= 8 ? `${base + 8};5;${among256(channels)}` : String(base + among16(channels));
}

function among256(channels: Channels): number {
  const steps = channels.map((channel) => (channel < 48 ? 0 : Math.max(1, Math.round((channel - 55) / 40))));
  const mean = (channels[0] + channels[1] + channels[2]) / 3;
  const gray = Math.max(0, Math.min(23, Math.round((mean - 8) / 10)));
  const error = (shown: (at: number) => number) =>
    channels.reduce((sum, channel, at) => sum + (channel - shown(at)) ** 2, 0);
  const isGray = error(() => 8 + 10 * gray) < error((at) => CUBE[steps[at] as number] as number);
  return isGray ? 232 + gray : 16 + steps.reduce((index, step) => index * 6 + step, 0);
}

/** By hue and not by distance, which would turn every dark colour black. The bright eight are 60 further on. */
function among16(channels: Channels): number {
  const [least, most] = [Math.min(...channels), Math.max(...channels)];
  if (most - least < 40) return most < 48 ? 0 : most < 160 ? 60 : most < 230 ? 7 : 67;
  const hue = channels.reduce((bits, channel, at) => bits + (channel > least + 0.6 * (most - least) ? 1 << at : 0), 0);
  return most > 230 ? hue + 60 : hue;
}
