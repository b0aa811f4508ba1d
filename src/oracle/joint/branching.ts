import type { Answer } from './oracle.js';
import type { Region } from './region.js';

/** A node of the search for disjoint supports: one region for each component. No feature is required twice. */
export type Tuple = readonly Region[];

export function boundOf(tuple: Tuple): number {
  return tuple.reduce((sum, { bound }) => sum + bound, 0);
}

/** The tuples that cover a solved one whose answers clash; nothing if they are disjoint. */
export function childrenOf(tuple: Tuple): Tuple[] | undefined {
  const clash = worstClash(tuple);
  if (!clash) return undefined;
  const { feature, within, without } = clash.region.split(clash.feature);
  const lacking = tuple.map((region) => (region === clash.region ? without : region));
  if (tuple.some(({ required }) => required.includes(feature))) return [lacking];
  // Components that share a region are interchangeable, so the one that takes the feature is the first.
  return [lacking, lacking.with(tuple.indexOf(clash.region), within)];
}

/** A feature that a region claims against another. One that the other requires comes first: it leaves one child. */
function worstClash(tuple: Tuple): { region: Region; feature: number } | undefined {
  let worst: { region: Region; feature: number } | undefined;
  let most = -1;
  tuple.forEach((region, position) => {
    for (const feature of region.answer!.claimed) {
      if (region.required.includes(feature)) continue;
      tuple.forEach(({ answer, required }, other) => {
        if (other === position || !answer!.claimed.includes(feature)) return;
        const score =
          stake(region.answer!, feature) * stake(answer!, feature) + Number(required.includes(feature));
        if (score > most) [most, worst] = [score, { region, feature }];
      });
    }
  });
  return worst;
}

function stake({ support, loadings }: Answer, feature: number): number {
  return Math.abs(loadings[support.indexOf(feature)] ?? 0);
}
