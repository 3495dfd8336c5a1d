/** Inputs drawn given the event, and pictures of them. */

import { InputError } from '../../base/errors.js';
import { percent } from '../../base/words.js';
import type { Pilot } from '../../engine/plan.js';
import { squaredLength, sumBy } from '../../numerics/arrays.js';
import { logAdd } from '../../numerics/log-space.js';
import type { Figure, Sample, Series } from '../figure.js';
import { type Model, slotNames } from './model.js';
import { centresOf } from './rare/centres.js';
import { affordableEffort, startSurvey } from './rare/cross-entropy.js';
import { Mixture } from './rare/mixture.js';
import type { Survey } from './rare/survey.js';
import { coordinateNames, driversAt, driversText, driverText, inputsAt } from './regions.js';
import { Workbench } from './running/workbench.js';

const TRIES_PER_DRAW = 2000;
/** Each draw is picked by weight from this many hits, which leaves the weights nearly equal. */
const HITS_PER_DRAW = 4;
const PLOTTED = 300;
const MOST_NAMED = 6;

interface Draw {
  point: Float64Array;
  slots: number[];
  logWeight: number;
}

async function surveyed(model: Model, pilot: Pilot): Promise<Survey> {
  const bench = new Workbench(model, pilot);
  const { survey } = await startSurvey(bench);
  await survey.run(affordableEffort(bench, 1));
  return survey;
}

/** Up to `count` weighted points of the event; none where no search found it. */
async function drawsOf({ atlas, terrain }: Survey, count: number): Promise<Draw[]> {
  const { random } = atlas;
  const mixture = new Mixture(atlas.mixture());
  const point = new Float64Array(terrain.dimension);
  const draws: Draw[] = [];
  const tries = atlas.patches.length > 0 || terrain.dimension === 0 ? TRIES_PER_DRAW * count : 0;
  await terrain.within(tries, async () => {
    for (let hits = 0, held: Draw | undefined; draws.length < count; ) {
      if (terrain.tired) await terrain.rest();
      mixture.fill(random, point, terrain.dimension);
      if (terrain.margin(point, 0) > 0) continue;
      const logWeight = mixture.logWeight(point, 0);
      const logTotal = logAdd(held?.logWeight ?? -Infinity, logWeight);
      const picked =
        held && Math.log(random.uniform()) > logWeight - logTotal
          ? held
          : { point: point.slice(), slots: [...terrain.state.runner.slots] };
      held = { ...picked, logWeight: logTotal };
      if (++hits % HITS_PER_DRAW > 0) continue;
      draws.push(held);
      held = undefined;
    }
  });
  return draws;
}

export async function sampleEvent(model: Model, count: number, pilot: Pilot): Promise<Sample> {
  const draws = await drawsOf(await surveyed(model, pilot), count);
  if (draws.length === 0)
    throw new InputError(
      'No search found the event, so there is nothing to draw. Check that it can happen.',
      model.program.place,
    );
  return {
    columns: slotNames(model.program, model.program.variants[0]),
    draws: draws.map(({ slots, logWeight }) => ({ logWeight, rows: [slots] })),
  };
}

/** The two coordinates that are most unusual given the event, with the draws of each region over ordinary ones. */
function scatterFigure({ atlas, terrain }: Survey, draws: readonly Draw[]): Figure {
  const { goal, dimension } = terrain;
  const names = coordinateNames(goal);
  const seen = draws.map(({ point }) => ({ point, ...inputsAt(goal, point) }));
  const strain = names.map((_, k) => sumBy(seen, ({ scores }) => scores[k] ** 2));
  const [across, up] = [...strain.keys()]
    .sort((a, b) => strain[b] - strain[a])
    .slice(0, 2)
    .sort((a, b) => a - b);
  const dots = (name: string, rows: Float64Array[]): Series => ({
    name,
    mark: 'dots',
    x: rows.map((values) => values[across]),
    y: rows.map((values, i) => (up === undefined ? i + 1 : values[up])),
  });
  const centres = centresOf(atlas).map(({ centre }) => centre);
  const named = centres.length > 1 && centres.length <= MOST_NAMED;
  const nearest = seen.map(({ point }) => {
    const distances = centres.map((centre) => squaredLength(centre.map((z, k) => z - point[k])));
    return named ? distances.indexOf(Math.min(...distances)) : 0;
  });
  const ordinary = Array.from(
    { length: PLOTTED },
    () => inputsAt(goal, atlas.random.fillNormal(new Float64Array(dimension))).values,
  );
  const regions = (named ? centres : [undefined]).map((_, r) =>
    dots(
      named ? `region ${r + 1}` : 'given the event',
      seen.filter((__, i) => nearest[i] === r).map(({ values }) => values),
    ),
  );
  return {
    type: 'plot',
    title: 'Where the event happens',
    caption: `Inputs drawn given the event, over ordinary ones in grey.${dimension > 2 ? ' These two are the most unusual.' : ''}`,
    x: { label: names[across] },
    y: { label: up === undefined ? 'draw' : names[up] },
    series: [{ ...dots('ordinary', ordinary), background: true }, ...regions.filter(({ x }) => x.length > 0)],
  };
}

function sharesFigure({ atlas, terrain }: Survey): Figure[] {
  const centres = centresOf(atlas);
  if (centres.length > 1) {
    const items = centres
      .slice(0, 2 * MOST_NAMED)
      .map(({ centre, share }) => ({ label: driversText(driversAt(terrain.goal, centre)), share }));
    const caption = `The regions of the event, with typical values of the inputs that drive them. They come from a separate small sample, and hold about ${percent(sumBy(items, ({ share }) => share))} of the answer.`;
    return [{ type: 'shares', title: 'Ways for it to happen', caption, items }];
  }
  return centres.map(({ centre }) => ({
    type: 'shares',
    title: 'The inputs that drive it',
    caption: "Each input's part of the squared distance from the ordinary, with its typical value given the event.",
    items: driversAt(terrain.goal, centre).map((driver) => ({
      label: driverText(driver),
      share: driver.share,
    })),
  }));
}

export async function eventFigures(model: Model, pilot: Pilot): Promise<Figure[]> {
  const survey = await surveyed(model, pilot);
  const draws = survey.terrain.dimension > 0 ? await drawsOf(survey, PLOTTED) : [];
  return draws.length > 0 ? [scatterFigure(survey, draws), ...sharesFigure(survey)] : [];
}
