/** Digests of the sources, by which a build is told from another. */
import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';

function filesIn(path: string): string[] {
  if (path === 'src/generated') return [];
  if (!statSync(path).isDirectory()) return [path];
  const names = readdirSync(path).filter((name) => !name.startsWith('.'));
  return names.sort().flatMap((name) => filesIn(`${path}/${name}`));
}

/** The same on every system, whatever its line endings. */
export function digestOfFiles(paths: readonly string[]): string {
  const hash = createHash('sha256');
  for (const file of paths.flatMap(filesIn))
    hash.update(`${file}\n${readFileSync(file, 'utf8').replaceAll('\r\n', '\n')}`);
  return hash.digest('hex').slice(0, 12);
}

/** Writes the version, and a digest of the code, by which workers and checkpoints know another build. */
export function writeStamp(): void {
  const { version } = JSON.parse(readFileSync('package.json', 'utf8')) as { version: string };
  const build = `${version}+${digestOfFiles(['kernels', 'src'])}`;
  writeFileSync(
    'src/generated/build.ts',
    `export const VERSION: string = '${version}';\nexport const BUILD: string = '${build}';\n`,
  );
}
