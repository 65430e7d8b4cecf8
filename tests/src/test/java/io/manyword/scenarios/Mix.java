package io.manyword.scenarios;

import io.manyword.sim.Actor;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/**
 * The character of one run's transactions. A run keeps to a few habits, since a mixture of everything in every run would
 * seldom repeat any one pattern often enough to go wrong.
 *
 * @param values few, so that they recur, or so many that a value from the wrong place shows
 */
record Mix(int rows, int values, List<Habit> habits) {
    static final int MANY_VALUES = 1_000_003;

    static Mix drawn(SplittableRandom random, int rows) {
        Habit[] all = Habit.values();
        if (rows > TransactionWorkload.MAX_WRITES && random.nextBoolean()) {
            // Small commits leave most of what a paused client has read as it was, so it goes on for longer.
            return new Mix(rows, MANY_VALUES, List.of(Habit.PAIR, Habit.PAIR, all[random.nextInt(all.length)]));
        }
        // The first always writes.
        List<Habit> habits = Stream.concat(
                        Stream.of(all[random.nextInt(Habit.SCANNING.ordinal())]),
                        random.ints(2, 0, all.length).mapToObj(habit -> all[habit]))
                .toList();
        return new Mix(rows, random.nextInt(4) == 0 ? Program.FEW_VALUES : MANY_VALUES, habits);
    }

    /** Mostly of the client's own habit. */
    Program next(Actor actor) {
        SplittableRandom random = actor.random();
        int habit = random.nextInt(4) == 0 ? random.nextInt(habits.size()) : actor.id() % habits.size();
        return next(actor, habits.get(habit));
    }

    Program next(Actor actor, Habit habit) {
        return habit.draw(actor.random(), actor.id(), rows, values);
    }
}
