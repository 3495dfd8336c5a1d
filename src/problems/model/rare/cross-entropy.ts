/**
 * Importance sampling from a mixture of normal laws in standard normal space, fitted by cross-entropy to the regions
 * that a search finds (Rubinstein; Kurtz and Song for mixtures; Hesterberg for the defensive parts).
 * It fails where a region is never found, which the audit is there to catch, and on sets too thin or too many to fit.
 */
import { counted, readable } from '../../../base/words.js';
import { meanOf } from '../../../engine/estimate.js';
import type { Doubt, Findings, Pilot, Plan } from '../../../engine/plan.js';
import type { Column, Sampler, SamplerDefinition } from '../../../engine/sampler.js';
import type { Tally } from '../../../engine/tally.js';
import { logAdd } from '../../../numerics/log-space.js';
import type { Method } from '../../method.js';
import type { ModelDetails } from '../details.js';
import { type Model, modelTask, placingFault } from '../model.js';
import { type Described, driversAt, driversText } from '../regions.js';
import { functionOf } from '../running/code.js';
import { evaluationCost } from '../running/cost.js';
import { Workbench } from '../running/workbench.js';
import { Audit } from './audit.js';
import { describeAtlas } from './centres.js';
import { type Goal, goalOf, LimitState } from './limit-state.js';
import { Mixture, type MixtureData } from './mixture.js';
import { Survey } from './survey.js';
import { Terrain } from './terrain.js';

interface CrossEntropyData extends Goal {
  mixture: MixtureData;
  /** The model may be undefined at a point of less weight than this, which then counts as a miss. */
  logIgnorable: number;
}

const BUFFER_DOUBLES = 4096;
/** Of drawing and tallying a point, before the code is warm, as it seldom is in a run this short. */
const DRAW_NANOSECONDS = 300;
const AUDIT_SHARE = 0.12;
/** An overlooked weight within this factor of what the run could absorb may yet be drawn. */
const CURABLE_EXCESS = 4;
const LOOK_POINTS = 100;
const FULL_EFFORT_BUDGET = 8000;

export const crossEntropySampler: SamplerDefinition<CrossEntropyData> = {
  id: 'mixture',
  async create(data, host): Promise<Sampler> {
    const state = new LimitState(data, await functionOf(data.program, host));
    const { dimension, runner } = state;
    const payoff = data.payoff && runner.compile(data.payoff);
    const mixture = new Mixture(data.mixture);
    const held = Math.ceil(BUFFER_DOUBLES / Math.max(1, dimension));
    const buffer = new Float64Array(held * dimension);
    return (random, count, { seed, first }) => {
      const logs = new Float64Array(count).fill(-Infinity);
      const values = new Float64Array(payoff ? count : 0);
      runner.cursor.seed = seed;
      runner.cursor.replication = first - 1;
      for (let i = 0, at = 0; i < count; i++, at += dimension) {
        if (i % held === 0) {
          mixture.fill(random, buffer.subarray(0, Math.min(held, count - i) * dimension), dimension);
          at = 0;
        }
        const margin = state.margin(buffer, at);
        if (margin > 0) continue;
        const logWeight = mixture.logWeight(buffer, at);
        const value = payoff ? payoff(runner.slots) : 1;
        if (margin <= 0 && Number.isFinite(value)) {
          logs[i] = logWeight;
          if (payoff) values[i] = value * Math.exp(logWeight);
        } else if (logWeight > data.logIgnorable) throw state.failure();
      }
      const columns: Column[] = payoff ? [{ values }, { logs }] : [{ logs }];
      return { columns };
    };
  },
};

/** Audits at doubling efforts, each made once. */
class Auditor {
  latest?: Audit;
  private effort = -1;

  constructor(
    private readonly survey: Survey,
    private readonly mixture: Mixture,
  ) {}

  async doubts(tally: Tally, pilot: Pilot): Promise<Doubt[]> {
    const { survey } = this;
    const { bench, goal } = survey.terrain;
    const samples = tally.replications;
    const effort = 2 ** Math.max(8, Math.floor(Math.log2(Math.min(AUDIT_SHARE * samples, 2 ** 20))));
    const most = bench.left - samples;
    if (!this.latest || (effort > this.effort && bench.budget === Infinity)) {
      this.latest = await Audit.run(survey, this.mixture, pilot.random(), effort, most);
      this.effort = effort;
    }
    const { value, logError } = meanOf(tally, tally.columns.length - 1);
    const logStated = 0.5 * logAdd(2 * logError, 2 * (value.log - Math.log(samples)));
    const overlooked = this.latest.overlooked(logStated, samples);
    if (overlooked.length === 0) return [];
    survey.leads.push(...overlooked.slice(0, 16).map(({ point }) => point));
    const [{ point, logWeight }] = overlooked;
    const message = `A second search found the event where the sampler hardly goes, with ${driversText(driversAt(goal, point))}; try cross-entropy(effort=8).`;
    return [{ code: 'unseen-region', message, curable: logWeight < logStated + Math.log(CURABLE_EXCESS * samples) }];
  }
}

function findings(survey: Survey, { regions, facts }: Described, tally: Tally, audit: Audit | undefined): Findings {
  const { evaluations, fact } = survey.terrain.bench.total(tally.replications);
  const details: ModelDetails = { evaluations, regions };
  const audited = audit
    ? [{ label: 'Audit', text: `by fresh probes and ${counted(audit.repeats, 'small subset simulation')}` }]
    : [];
  return { details, facts: [...facts, ...audited, fact] };
}

/** The plan for what the survey has found so far. */
export function crossEntropyPlan(survey: Survey): Plan {
  const { atlas, terrain, cutShort, logProbability } = survey;
  const { bench, goal } = terrain;
  const mixture = atlas.mixture();
  const found = atlas.patches.length > 0;
  const described = describeAtlas(atlas);
  const auditor = new Auditor(survey, new Mixture(mixture));
  const cost = evaluationCost(goal.program);
  const densityCost = mixture.components.reduce((sum, { mean, axes }) => sum + 10 + mean.length + axes.length, 0);
  // With nothing found the event is probably impossible, and a short plain run is all that can bound it.
  const patience =
    found || terrain.dimension === 0 || bench.pilot.budget.samples !== undefined
      ? Infinity
      : cost === undefined
        ? 10_000
        : 100_000;
  const maximum = Math.max(
    1,
    Math.floor(Math.min(patience, bench.left - (bench.budget < Infinity ? AUDIT_SHARE * bench.budget : 0))),
  );
  const cutShortDoubt: Doubt = {
    code: 'search-cut-short',
    message: `The budget of ${readable(bench.budget)} evaluations ran out during the search for regions, so some may be missing; allow more evaluations.`,
    curable: false,
  };
  return {
    task: modelTask(crossEntropySampler, { ...goal, mixture, logIgnorable: found ? logProbability - 7 : -Infinity }),
    nanoseconds: cost === undefined ? undefined : DRAW_NANOSECONDS + cost + densityCost,
    minimum: 1000,
    maximum: maximum < Infinity ? maximum : undefined,
    logWeightBound: found || goal.payoff ? undefined : 0,
    watch: () => [0],
    examine: (tally, pilot) => (cutShort ? [cutShortDoubt] : found ? auditor.doubts(tally, pilot) : []),
    describe: (tally) => findings(survey, described, tally, auditor.latest),
  };
}

export function rareFault(model: Model): string | undefined {
  if (model.question.type !== 'single') return 'it estimates one probability, not a ratio, a comparison or a gradient';
  return goalOf(model)
    ? placingFault(model.program)
    : 'it needs an event, or a mean that is 0 outside one, such as max(0, loss - 100)';
}

/** A survey that has had a first plain look. `share` is the part of those points that hit. */
export async function startSurvey(bench: Workbench): Promise<{ survey: Survey; share: number }> {
  const goal = { ...(goalOf(bench.model) as Omit<Goal, 'layout'>), layout: await bench.layout() };
  const survey = new Survey(Terrain.of(bench, goal));
  const count = bench.afford(LOOK_POINTS, 0.05);
  return { survey, share: (await survey.lookAround(count)) / Math.max(1, count) };
}

/** A small budget gets a lighter search. */
export function affordableEffort({ budget }: Workbench, effort: number): number {
  return Math.min(effort, Math.max(0.25, budget / FULL_EFFORT_BUDGET));
}

export async function surveyedPlan(bench: Workbench, effort: number): Promise<Plan> {
  const { survey } = await startSurvey(bench);
  await survey.run(affordableEffort(bench, effort));
  return crossEntropyPlan(survey);
}

export const crossEntropy: Method<Model> = {
  name: 'cross-entropy',
  summary: 'Searches for the regions of the event, and samples from a mixture of normal laws fitted to them.',
  source: 'Rubinstein; Kurtz and Song',
  guarantee: 'Unbiased; a region that no search finds is missed, so subset simulation and blind probes audit it.',
  options: { effort: { default: 1, summary: 'Scales the search and the fit.', range: [0.25, 1000] } },
  samplers: [crossEntropySampler],
  refusal: rareFault,
  plan: (model, options, pilot) => surveyedPlan(new Workbench(model, pilot), options.effort as number),
};
