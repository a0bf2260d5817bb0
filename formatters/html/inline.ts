/** juice takes these for the code of a template, and would leave all that lies between two of them unstyled. */
const CODE_MARKS = /\{(?=\{)|J(?=UICE_CODE_BLOCK)/gi;

const load = () => import('juice');
let loading: ReturnType<typeof load> | undefined;

/** Moves a document's style sheets onto its elements. Nothing is fetched, and no `<style>` or variable is left. */
export async function inlineStyles(html: string): Promise<string> {
  // Each import() resolves the name again, and a burst inlines once for every message.
  loading ??= load();
  const { default: juice } = await loading;
  return juice(
    html.replace(CODE_MARKS, (mark) => `&#${mark.charCodeAt(0)};`),
    {
      preserveMediaQueries: false,
      preserveFontFaces: false,
      preserveKeyFrames: false,
      preservePseudos: false,
      resolveCSSVariables: true,
    },
  );
}
