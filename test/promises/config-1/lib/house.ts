export default function ({ defineTemplate }) {
  defineTemplate('house', { csv: { separator: ';' } });
}
