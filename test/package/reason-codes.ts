import { readdirSync, readFileSync } from 'node:fs';

/** The codes that `reasons` can hold. The source gives each as `code: '…'`, `code = '…'` or `doubt('…'`. */
export function reasonCodes() {
  const sources = readdirSync('src', { recursive: true }).filter((file) => file.endsWith('.ts'));
  const codes = sources.flatMap((file) =>
    [...readFileSync(`src/${file}`, 'utf8').matchAll(/(?:\bcode(?::| =) |\bdoubt\(\s*)'([a-z]+(?:-[a-z]+)*)'/g)].map(
      ([, code]) => code,
    ),
  );
  return [...new Set(codes)];
}
