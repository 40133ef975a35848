/** `npx tsx examples/finance/credit.ts`: grades simulated firms by eight years of three ratios. No real firm is in it. */
import { createRandom, family, hmm, type Random } from "ergodic";
import { type Case, trainClassifier } from "ergodic/models";

/** A firm that will default slips into distress more often. Its margin shows that well, its debt less, its size not at all. */
function firm(random: Random): Case {
  const label = random.uniform() < 0.2;
  const noise = (): number => random.normal() * (random.uniform() < 0.1 ? 3 : 1);
  let isDistressed = false;
  const years = Array.from({ length: 8 }, () => {
    isDistressed = random.uniform() < (isDistressed ? (label ? 0.9 : 0.4) : label ? 0.3 : 0.08);
    return Number(isDistressed);
  });
  const ratio = (effect: number): number[] => years.map((distress) => effect * distress + noise());
  return { label, series: { margin: ratio(-2.5), debt: ratio(1.2), size: ratio(0) } };
}

export function gradeFirms() {
  const random = createRandom(1);
  const [training, validation, test] = [600, 600, 1000].map((length) => Array.from({ length }, () => firm(random)));
  const classifier = trainClassifier({
    training,
    validation,
    model: (data) => [1, 2].map((states) => hmm({ ...data, states, family: family.studentT() })),
    grades: 5,
    em: { restarts: 2, tolerance: 0.01 },
  });
  return { ...classifier.evaluate(test), weights: classifier.weights, grades: classifier.grades };
}

if (process.argv[1]?.endsWith("credit.ts")) console.log(gradeFirms());
