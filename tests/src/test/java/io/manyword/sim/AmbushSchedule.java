package io.manyword.sim;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;

/**
 * Runs one client until a chosen {@link Moment}, puts it to sleep there, and wakes it at the step where an {@link Alarm}
 * says that the others have made its knowledge stale. A race that needs two or three exact preemptions then costs two or
 * three draws among a few kinds, however long the run is. Each run uses only some of the kinds, so it uses those often.
 */
final class AmbushSchedule implements Schedule {
    private record Sleeper(Actor actor, Alarm alarm) {}

    /** For how many steps after it wakes a client may be more likely to sleep again. */
    private static final int DROWSY_STEPS = 12;

    private final SplittableRandom random;
    private final List<Moment> moments;
    private final List<Alarm.Event> events;
    private final int calm;
    private final List<Sleeper> sleepers = new ArrayList<>();
    private final List<Actor> awake = new ArrayList<>();
    private int drowsySteps;

    AmbushSchedule(long seed) {
        random = new SplittableRandom(seed);
        moments = someOf(Moment.values());
        events = someOf(Alarm.Event.values());
        calm = 1 << random.nextInt(3);
    }

    @Override
    public Actor pick(List<Actor> runnable, Actor last) {
        for (int i = 0; i < sleepers.size(); i++) {
            Sleeper sleeper = sleepers.get(i);
            if (last != null) {
                sleeper.alarm().foresaw(last.next);
            }
            if (sleeper.alarm().rings() && runnable.contains(sleeper.actor())) {
                sleepers.remove(i);
                if (last != null && random.nextBoolean()) {
                    putToSleep(last);
                }
                return wake(sleeper.actor());
            }
        }
        if (last != null) {
            if (runnable.size() == 1 || !fallsAsleep(last)) {
                return last;
            }
            putToSleep(last);
        }
        return another(runnable, last);
    }

    @Override
    public void took(Step step, boolean wrote, Footprints.Author author) {
        for (int i = 0; i < sleepers.size(); i++) {
            sleepers.get(i).alarm().heard(step, wrote, author);
        }
    }

    @Override
    public void operationEnded() {
        sleepers.forEach(sleeper -> sleeper.alarm().heardOperationEnd());
    }

    private boolean fallsAsleep(Actor actor) {
        if (drowsySteps > 0 && --drowsySteps == 0) {
            return true;
        }
        // With nobody else awake, this sleep would cut another short.
        int reluctance = awake.size() <= 1 ? 2 * calm : calm;
        for (int i = 0; i < moments.size(); i++) {
            Moment moment = moments.get(i);
            if (random.nextInt(moment.odds * reluctance) == 0 && moment.hasComeFor(actor)) {
                return true;
            }
        }
        return false;
    }

    private void putToSleep(Actor actor) {
        sleepers.add(new Sleeper(actor, new Alarm(actor, events.get(random.nextInt(events.size())), random)));
    }

    private Actor wake(Actor actor) {
        drowsySteps = random.nextInt(4) == 0 ? 1 + random.nextInt(DROWSY_STEPS) : 0;
        return actor;
    }

    /** Someone who is awake, or else a sleeper whose alarm nobody is left to ring. */
    private Actor another(List<Actor> runnable, Actor last) {
        awake.clear();
        awake.addAll(runnable);
        sleepers.forEach(sleeper -> awake.remove(sleeper.actor()));
        drowsySteps = 0;
        if (!awake.isEmpty()) {
            return awake.get(random.nextInt(awake.size()));
        }
        List<Actor> others = runnable.stream().filter(actor -> actor != last).toList();
        Actor woken = others.get(random.nextInt(others.size()));
        sleepers.removeIf(sleeper -> sleeper.actor() == woken);
        return wake(woken);
    }

    private <T> List<T> someOf(T[] all) {
        List<T> some = new ArrayList<>();
        for (int count = 2 + random.nextInt(3); count > 0; count--) {
            some.add(all[random.nextInt(all.length)]);
        }
        return some;
    }
}
