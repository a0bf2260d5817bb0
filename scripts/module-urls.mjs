import { posix, relative } from 'node:path';

/** The `import.meta.url` expressions below a syntax node, in order. The same words in a string or a comment are none. */
function moduleUrls(node) {
  if (node === null || typeof node !== 'object') return [];
  const isUrl = node.type === 'MemberExpression' && node.object.meta?.name === 'import' && node.property.name === 'url';
  return isUrl ? [node] : Object.values(node).flatMap(moduleUrls);
}

/** Gives `import.meta.url` the value that it would have with no bundling, so that paths relative to it hold. */
export const keepModuleUrls = (root) => ({
  name: 'keep-module-urls',
  transform(code, file) {
    if (!code.includes('import.meta.url')) return null;
    const built = relative(root, file).replaceAll('\\', '/').replace(/\.ts$/, '.js');
    const url = `new URL('module-url:${built}', import.meta.url).href`;
    return moduleUrls(this.parse(code, { lang: 'ts' }))
      .sort((a, b) => b.start - a.start)
      .reduce((text, { start, end }) => text.slice(0, start) + url + text.slice(end), code);
  },
  renderChunk: (code, { fileName }) =>
    code.replace(/(["'])module-url:(.*?)\1/g, (_, _quote, file) =>
      JSON.stringify(posix.relative(posix.dirname(fileName), file)),
    ),
});
