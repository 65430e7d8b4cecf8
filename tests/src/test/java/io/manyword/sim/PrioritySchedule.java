package io.manyword.sim;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/**
 * Probabilistic concurrency testing (PCT). Clients have random priorities and the highest runs. At a few change points,
 * drawn evenly over the run, the running client drops below all others. So there are few preemptions, and each is long.
 */
final class PrioritySchedule implements Schedule {
    private final SplittableRandom random;
    private final Moment counted;
    private final long[] changePoints;
    private final Map<Actor, Double> priorities = new HashMap<>();
    private long clock;
    private int changes;

    /**
     * @param counted only such moments can be change points
     * @param horizon a guess at how many of them the run has
     */
    PrioritySchedule(long seed, Moment counted, int changePoints, int horizon) {
        random = new SplittableRandom(seed);
        this.counted = counted;
        this.changePoints = random.longs(changePoints, 0, horizon).sorted().toArray();
    }

    @Override
    public Actor pick(List<Actor> runnable, Actor last) {
        if (last != null && changes < changePoints.length && counted.hasComeFor(last)) {
            if (clock++ >= changePoints[changes]) {
                changes++;
                priorities.put(last, (double) -changes);
            }
        }
        Actor best = null;
        double highest = Double.NEGATIVE_INFINITY;
        for (Actor actor : runnable) {
            double priority = priorities.computeIfAbsent(actor, newcomer -> random.nextDouble());
            if (priority > highest) {
                best = actor;
                highest = priority;
            }
        }
        return best;
    }
}
