package io.manyword.sim;

import java.util.List;
import java.util.SplittableRandom;

/** Chooses who takes each step. */
@FunctionalInterface
public interface Schedule {
    /**
     * @param runnable never empty
     * @param last who took the last step, or null if that actor cannot go on
     */
    Actor pick(List<Actor> runnable, Actor last);

    /** Hears of each step, with who had last written its word, or null. */
    default void took(Step step, boolean wrote, Footprints.Author author) {}

    /** Hears that an actor has finished a measured operation. */
    default void operationEnded(Actor actor) {}

    /** After each step, picks anew with the given probability. */
    static Schedule random(long seed, double switchProbability) {
        SplittableRandom random = new SplittableRandom(seed);
        return (runnable, last) -> last != null && random.nextDouble() >= switchProbability
                ? last
                : runnable.get(random.nextInt(runnable.size()));
    }

    /** Switches mostly just before a CAS or a write, so that actors act on stale reads. */
    static Schedule staleWrites(long seed, int meanWritesBetween) {
        SplittableRandom random = new SplittableRandom(seed);
        return (runnable, last) -> {
            if (last == null) {
                return runnable.get(random.nextInt(runnable.size()));
            }
            int odds =
                    switch (last.next.kind()) {
                        case CAS -> meanWritesBetween;
                        case WRITE -> 4 * meanWritesBetween;
                        default -> 16 * meanWritesBetween;
                    };
            return random.nextInt(odds) == 0 ? runnable.get(random.nextInt(runnable.size())) : last;
        };
    }

    /** One step each, in turn: the schedule under which symmetric algorithms collide most. */
    static Schedule lockStep() {
        return (runnable, last) -> runnable.get((runnable.indexOf(last) + 1) % runnable.size());
    }

    /** Some schedule, with its kind and its parameters drawn from the seed. */
    static Schedule drawn(long seed) {
        SplittableRandom random = new SplittableRandom(~seed);
        return switch (random.nextInt(18)) {
            case 0, 1 -> random(random.nextLong(), 1.0 / (1 << random.nextInt(7)));
            case 2 -> staleWrites(random.nextLong(), 1 + random.nextInt(4));
            case 3, 4 -> {
                Moment counted = Moment.IN_MEMORY.get(random.nextInt(Moment.IN_MEMORY.size()));
                yield new PrioritySchedule(
                        random.nextLong(), counted, 2 + random.nextInt(8), counted.odds << (1 + random.nextInt(5)));
            }
            case 5, 6, 7 -> new OvertakingSchedule(random.nextLong());
            case 8, 9, 10 -> new InterceptingSchedule(random.nextLong());
            default -> new AmbushSchedule(random.nextLong());
        };
    }
}
