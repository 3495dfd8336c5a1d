/**
 * Subset simulation (Au and Beck): the probability as a product of the shares that pass ever nearer levels of the
 * margin. A pilot fixes the levels and steps, so each repeat is unbiased, and the interval comes from independent
 * repeats. It follows the steepest slope, and so misses a likelier region behind a gentle one.
 */
import type { Plan } from '../../../engine/plan.js';
import type { Sampler, SamplerDefinition } from '../../../engine/sampler.js';
import type { Method } from '../../method.js';
import { isProbability, type Model, modelTask } from '../model.js';
import { functionOf } from '../running/code.js';
import { evaluationCost } from '../running/cost.js';
import { Workbench } from '../running/workbench.js';
import { describeAtlas } from './centres.js';
import { affordableEffort, crossEntropyPlan, crossEntropySampler, rareFault, startSurvey } from './cross-entropy.js';
import { type Goal, LimitState } from './limit-state.js';
import type { Survey } from './survey.js';
import { type Climb, climb, Swarm, type SwarmShape } from './swarm.js';
import { Walker } from './walker.js';

interface SubsetData extends Goal {
  shape: SwarmShape;
  stages: Climb['stages'];
}

const USUAL_POINTS = 500;
const FEWEST_POINTS = 20;
const FEWEST_REPEATS = 24;
/** A repeat stays well under a second. */
const MOST_COORDINATES = 2e7;

const subsetSampler: SamplerDefinition<SubsetData> = {
  id: 'subset',
  async create(data, host): Promise<Sampler> {
    const state = new LimitState(data, await functionOf(data.program, host));
    const { cursor } = state.runner;
    const ground = {
      dimension: state.dimension,
      margin(points: Float64Array, offset: number): number {
        const margin = state.margin(points, offset);
        if (Number.isNaN(margin)) throw state.failure();
        return margin;
      },
    };
    const repeat = (swarm: Swarm): number => {
      let log = 0;
      swarm.scatter();
      for (const { level, step } of data.stages) {
        log += Math.log(swarm.select(level) / swarm.size);
        if (log === -Infinity) return log;
        swarm.walker.step = step;
        swarm.regrow(level);
      }
      return log + Math.log(swarm.select(0) / swarm.size);
    };
    return (random, count, { seed, first }) => {
      const start = first * evaluationsIn(data) - 1;
      cursor.seed = seed;
      cursor.replication = start;
      const swarm = new Swarm(new Walker(ground, random, true), data.shape);
      const logs = new Float64Array(count).map(() => repeat(swarm));
      return { columns: [{ logs }], counts: { evaluations: cursor.replication - start } };
    };
  },
};

function evaluationsIn({ shape: { chains, length, moves }, stages }: Pick<SubsetData, 'shape' | 'stages'>): number {
  return chains * (length + stages.length * (length - 1) * moves);
}

/** Points to a level that divide the number of samples, where some do. */
function shapeOf(points: number, moves: number, samples: number | undefined): SwarmShape {
  for (let size = Math.floor(points); size >= Math.max(FEWEST_POINTS, points / 4); size--) {
    const length = [5, 4].find((links) => size % links === 0);
    if (length && (samples === undefined || samples % size === 0)) return { chains: size / length, length, moves };
  }
  return { chains: Math.max(1, Math.floor(points / 5)), length: 5, moves };
}

/** `points` of 0 leaves them to the budget. The survey is run only when the second opinion needs it. */
export async function subsetPlan(survey: Survey, points: number, moves: number): Promise<Plan> {
  const { terrain } = survey;
  const { bench, goal, dimension } = terrain;
  const { samples } = bench.pilot.budget;
  const pilotPoints = Math.max(FEWEST_POINTS, Math.min(points || USUAL_POINTS, bench.budget / 400));
  const swarm = new Swarm(new Walker(terrain, bench.pilot.random(), true), shapeOf(pilotPoints, moves, undefined));
  let { stages, arrived } = { stages: [] as Climb['stages'], arrived: false };
  await terrain.within(0.1 * bench.budget, async () => {
    ({ stages, arrived } = await climb(
      terrain,
      swarm,
      survey.atlas.patches.length > 0 ? 2 * survey.logProbability - 20 : -750,
      false,
    ));
  });
  if (!arrived) stages = stages.slice(0, 20);
  const opine = async (): Promise<Plan> => {
    if (survey.atlas.patches.length === 0) await survey.run(affordableEffort(bench, 1));
    return {
      ...crossEntropyPlan(survey),
      maximum: bench.budget < Infinity ? Math.ceil(0.1 * bench.budget) : undefined,
    };
  };
  // Under a budget the second opinion is fitted first, or nothing would be left for it.
  let opinion = bench.budget < Infinity ? opine() : undefined;
  await opinion;
  const room = bench.budget < Infinity ? bench.left - 0.1 * bench.budget - 1 : Infinity;
  const each = 1 + stages.length * moves;
  const fitting = Math.min(
    USUAL_POINTS,
    (samples ?? Infinity) / FEWEST_REPEATS,
    room / (FEWEST_REPEATS * each),
    MOST_COORDINATES / (each * dimension),
  );
  const data: SubsetData = {
    ...goal,
    stages,
    shape: shapeOf(points || Math.max(FEWEST_POINTS, fitting), moves, samples),
  };
  const cost = evaluationCost(goal.program);
  const maximum = Math.min(
    Math.floor(room / evaluationsIn(data)),
    arrived || samples !== undefined ? Infinity : FEWEST_REPEATS,
  );
  return {
    task: modelTask(subsetSampler, data),
    nanoseconds: cost === undefined ? undefined : cost * evaluationsIn(data),
    averaged: true,
    samplesEach: data.shape.chains * data.shape.length,
    minimum: FEWEST_REPEATS,
    maximum: maximum < Infinity ? Math.max(1, maximum) : undefined,
    secondOpinion: { method: 'cross-entropy', plan: () => (opinion ??= opine()) },
    describe: (tally, context) => {
      const { evaluations, fact } = bench.total(tally.counts.evaluations + (context.opinion?.replications ?? 0));
      const { regions, facts } = describeAtlas(survey.atlas);
      return {
        details: { evaluations, regions },
        facts: [{ label: 'Levels', text: String(stages.length + 1) }, ...facts, fact],
      };
    },
  };
}

export const subset: Method<Model> = {
  name: 'subset',
  summary: 'Multiplies the shares of Markov chains that pass ever nearer levels, in independent repeats.',
  source: 'Au and Beck',
  guarantee:
    'Unbiased, but it follows the steepest slope and may miss a likelier region; cross-entropy gives a second opinion.',
  options: {
    points: {
      default: 0,
      summary: 'The points at each level of one repeat; 0 chooses up to 500.',
      range: [0, 100_000],
      whole: true,
    },
    moves: { default: 2, summary: 'Markov moves between points.', range: [1, 100], whole: true },
  },
  samplers: [subsetSampler, crossEntropySampler],
  refusal: (model) =>
    isProbability(model) || model.question.type !== 'single' ? rareFault(model) : 'it needs an event',
  async plan(model, options, pilot): Promise<Plan> {
    const { survey } = await startSurvey(new Workbench(model, pilot));
    return subsetPlan(survey, options.points as number, options.moves as number);
  },
};
