/**
 * Lets Node load `src/` by itself in tests. Vitest's own loader transforms each module for each worker and reads every
 * imported name through a getter, which slows numerical code a good deal.
 */
import { readdirSync, rmSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { build } from 'esbuild';
import type { Plugin } from 'vitest/config';

const SOURCES = resolve('src');
const PLAIN = resolve('.cache/src');

async function stripTypes(): Promise<void> {
  const names = readdirSync(SOURCES, { recursive: true, encoding: 'utf8' }).filter((name) => name.endsWith('.ts'));
  const entryPoints = names.map((name) => join(SOURCES, name));
  rmSync(PLAIN, { recursive: true, force: true });
  await build({ entryPoints, outbase: SOURCES, outdir: PLAIN, format: 'esm', target: 'node20', sourcemap: 'inline' });
}

export function plainSources(): Plugin {
  return {
    name: 'plain-sources',
    enforce: 'pre',
    config: () => ({ test: { server: { deps: { external: [/\/\.cache\/src\//] } } } }),
    configResolved: stripTypes,
    resolveId(specifier, importer): string | undefined {
      if (!importer || !specifier.startsWith('.')) return undefined;
      const inside = relative(SOURCES, resolve(dirname(importer), specifier));
      return inside.startsWith('..') ? undefined : join(PLAIN, inside);
    },
  };
}
