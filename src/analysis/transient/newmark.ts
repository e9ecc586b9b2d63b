import type { Instant, Scheme, StageSolver } from "./types.ts";
import { sumInto } from "./vectors.ts";

function secondOrder({ fields: { value, rate, acceleration } }: Instant) {
  if (!acceleration) throw new Error("Newmark's method is for problems of second order.");
  return { value, rate, acceleration };
}

/** For some unknowns, the slope at the end of the parabola through a field's last three values. */
function differentiate(
  dofs: readonly number[],
  of: "value" | "rate",
  slopes: Float64Array,
  [to, from, previous]: [Instant, Instant, Instant?],
): void {
  const secant = (a: Instant, b: Instant, dof: number) => (b.fields[of][dof] - a.fields[of][dof]) / (b.time - a.time);
  for (const dof of dofs) {
    const last = secant(from, to, dof);
    const bend = previous ? (last - secant(previous, from, dof)) / (to.time - previous.time) : 0;
    slopes[dof] = last + bend * (to.time - from.time);
  }
}

/**
 * u₁ = u₀ + h u̇₀ + h² ((½ − β) ü₀ + β ü₁) and u̇₁ = u̇₀ + h ((1 − γ) ü₀ + γ ü₁).
 * β = ¼ with γ = ½ conserves energy, and β = 0 gives central differences.
 */
export function newmark(stages: StageSolver, beta: number, gamma: number): Scheme {
  return {
    step(from, to, { previous }) {
      const h = to.time - from.time;
      const [start, end] = [secondOrder(from), secondOrder(to)];
      // The prediction is ü₁ = 0 for the explicit scheme and u₁ = u₀ otherwise, which no stiff mode throws far off.
      if (beta === 0) {
        end.acceleration.fill(0);
        sumInto(end.value, [1, start.value], [h, start.rate], [h ** 2 / 2, start.acceleration]);
      } else {
        sumInto(end.acceleration, [-1 / (beta * h), start.rate], [1 - 0.5 / beta, start.acceleration]);
        end.value.set(start.value);
      }
      sumInto(end.rate, [1, start.rate], [(1 - gamma) * h, start.acceleration], [gamma * h, end.acceleration]);
      stages.solve({ ...to, slopes: { value: beta * h ** 2, rate: gamma * h, acceleration: 1 } });
      // No equation holds these derivatives in check, and the recurrence would let them alternate without bound.
      differentiate(stages.instantaneous, "value", end.rate, [to, from, previous]);
      differentiate(stages.massless, "rate", end.acceleration, [to, from, previous]);
    },
    error: {
      order: gamma > 0.5 ? 2 : 3,
      terms(from, to) {
        const weight = Math.max(1 / 12, Math.abs(beta - 1 / 6)) * (to.time - from.time) ** 2;
        // With γ above ½, each step also takes (γ − ½)(ωh)²/2 of the amplitude.
        const loss = ((gamma - 0.5) / 2) * (to.time - from.time) ** 2;
        return [
          [weight + loss, secondOrder(to).acceleration],
          [-weight, secondOrder(from).acceleration],
        ];
      },
    },
  };
}
