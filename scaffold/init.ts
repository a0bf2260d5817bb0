import { basename, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { fill, TEMPLATES } from './code.js';
import { asciiName } from './names.js';
import { filesBelow, ownManifest, packThisCopy } from './pack.js';
import { writeNew } from './write-new.js';

/** Makes a project in `folder`, and gives the paths of its files from there. */
export function initProject(folder: string): string[] {
  const { version, dependencies, devDependencies, peerDependencies } = ownManifest();
  const values = {
    name: asciiName(basename(resolve(folder))).slice(0, 200) || 'reports',
    tarball: `vendor/tallypress-${version}.tgz`,
    ranges: { ...devDependencies, ...peerDependencies, ...dependencies },
  };
  // A package named like one of its dependencies would import itself.
  if (values.name === 'tallypress' || Object.hasOwn(values.ranges, values.name)) values.name += '-reports';
  const files = new Map<string, string | Uint8Array>();
  // npm leaves .gitignore out of a package, so a template's name has "_" for a leading dot.
  for (const name of filesBelow(fileURLToPath(new URL('init', TEMPLATES))))
    files.set(name.replace(/(^|\/)_/, '$1.').replace(/\.hbs$/, ''), fill(`init/${name}`, values));
  files.set(values.tarball, packThisCopy());
  writeNew(resolve(folder), files, 'Name a new folder, which may lie inside this one.');
  return [...files.keys()];
}
