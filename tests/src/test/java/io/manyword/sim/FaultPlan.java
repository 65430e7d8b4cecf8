package io.manyword.sim;

import java.util.List;
import java.util.SplittableRandom;

/** Decides, before each step, whether a fault strikes the client that is about to take it. */
@FunctionalInterface
public interface FaultPlan {
    FaultPlan NONE = actor -> null;

    /** The fault, or null. */
    Fault strike(Actor actor);

    /** A fault just before the step of that number, counted from zero. */
    static FaultPlan at(int id, int incarnation, long step, Fault fault) {
        return actor -> actor.id() == id && actor.incarnation() == incarnation && actor.steps == step ? fault : null;
    }

    /**
     * Up to five faults, at two kinds of {@link Moment}. A client that has taken over from a dead one is often struck
     * within its recovery. A third of the plans have no fault, since each one leaves fewer clients to race.
     */
    static FaultPlan drawn(long seed, List<Fault> allowed) {
        SplittableRandom random = new SplittableRandom(seed * 31 + 7);
        if (allowed.isEmpty() || random.nextInt(3) == 0) {
            return NONE;
        }
        int[] left = {1 + random.nextInt(5)};
        Moment[] moments = Moment.values();
        Moment one = List.of(Moment.BEFORE_CAS, Moment.AFTER_CAS, Moment.AFTER_KEY_WRITE)
                .get(random.nextInt(3));
        Moment other = moments[random.nextInt(moments.length)];
        int calm = 2 << random.nextInt(5);
        // A stopped client is one fewer for the rest of the run, so most plans do without.
        List<Fault> used = allowed.size() == 1 || random.nextInt(3) == 0
                ? allowed
                : allowed.stream().filter(fault -> fault != Fault.STOP).toList();
        return actor -> {
            if (left[0] == 0) {
                return null;
            }
            boolean recovering = actor.incarnation() > 0 && actor.footprints.operations == 0;
            boolean strikes = (random.nextInt(one.odds * calm) == 0 && one.hasComeFor(actor))
                    || (random.nextInt(other.odds * calm) == 0 && other.hasComeFor(actor))
                    || (recovering && actor.next.kind() != Step.Kind.READ && random.nextInt(16) == 0);
            if (!strikes) {
                return null;
            }
            left[0]--;
            return used.get(random.nextInt(used.size()));
        };
    }

    default FaultPlan and(FaultPlan other) {
        return actor -> {
            Fault fault = strike(actor);
            return fault != null ? fault : other.strike(actor);
        };
    }
}
