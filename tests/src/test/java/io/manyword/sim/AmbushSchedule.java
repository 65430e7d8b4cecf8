package io.manyword.sim;

import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/**
 * Runs one client until a chosen {@link Moment}, puts it to sleep there, and wakes it at the step where an {@link Alarm}
 * says that the others have made its knowledge stale. A race that needs two or three exact preemptions then costs two or
 * three draws among a few kinds, however long the run is, and a run makes many such tries.
 */
final class AmbushSchedule implements Schedule {
    private record Sleeper(Actor actor, Alarm alarm) {}

    /** How long a client that has been woken keeps the turn. */
    private enum Stint {
        WHOLE_OPERATION,
        /** It does its harm, and is asleep again before it can notice and repair that. */
        UNTIL_AFTER_CAS,
        FEW_STEPS,
        /** So that it is overtaken again while it deals with having been overtaken. */
        UNTIL_BEFORE_KEY_WORD,
        /** Like any other client's. */
        ORDINARY
    }

    /** The likelier ones are there twice. */
    private static final List<Stint> STINTS = Stream.concat(
                    Stream.of(Stint.values()),
                    Stream.of(Stint.UNTIL_AFTER_CAS, Stint.UNTIL_BEFORE_KEY_WORD, Stint.WHOLE_OPERATION))
            .toList();

    private static final List<Alarm.Event> EVENTS = Stream.concat(
                    Stream.of(Alarm.Event.values()),
                    Stream.of(Alarm.Event.NEXT_WORD_WRITTEN, Alarm.Event.OPERATION_ENDED))
            .toList();

    private final SplittableRandom random;
    private final List<Moment> moments;
    private final List<Alarm.Event> events;
    private final boolean prefersKeyWords;
    private final int maxSleepers;
    private final List<Sleeper> sleepers = new ArrayList<>();

    private Moment trap;
    private boolean trapNeedsKeyWord;
    private int momentsBeforeTrap;

    private Stint stint = Stint.ORDINARY;
    private int stintLeft;
    private boolean betweenOperations;

    /** Who lost the turn to the client that was last woken. */
    private Actor interrupted;

    AmbushSchedule(long seed) {
        random = new SplittableRandom(seed);
        moments = someOf(Moment.IN_MEMORY);
        events = someOf(EVENTS);
        prefersKeyWords = random.nextInt(4) > 0;
        maxSleepers = 1 + (1 + random.nextInt(5)) / 2;
        setTrap();
    }

    @Override
    public Actor pick(List<Actor> runnable, Actor last) {
        boolean operationEnded = betweenOperations;
        betweenOperations = false;
        Actor woken = answerAlarm(runnable, last);
        if (woken != null) {
            return woken;
        }
        if (last == null) {
            return another(runnable, null);
        }
        if (runnable.size() == 1) {
            return last;
        }
        if (fallsAsleep(last)) {
            putToSleep(last);
            return another(runnable, last);
        }
        return operationEnded && random.nextBoolean() ? another(runnable, null) : last;
    }

    @Override
    public void took(Step step, boolean wrote, Footprints.Author author) {
        if (stint == Stint.FEW_STEPS || (stint == Stint.UNTIL_AFTER_CAS && wrote && step.kind() == Step.Kind.CAS)) {
            stintLeft--;
        }
        for (int i = 0; i < sleepers.size(); i++) {
            sleepers.get(i).alarm().heard(step, wrote, author);
        }
    }

    @Override
    public void operationEnded(Actor actor) {
        betweenOperations = true;
        stint = Stint.ORDINARY;
        sleepers.forEach(sleeper -> sleeper.alarm().heardOperationEnd());
    }

    private Actor answerAlarm(List<Actor> runnable, Actor last) {
        for (int i = 0; i < sleepers.size(); i++) {
            Sleeper sleeper = sleepers.get(i);
            if (last != null) {
                sleeper.alarm().foresaw(last.next);
            }
            if (sleeper.alarm().rings() && runnable.contains(sleeper.actor())) {
                interrupted = last;
                if (last != null && random.nextInt(3) == 0) {
                    putToSleep(last);
                }
                return wake(sleeper.actor());
            }
        }
        return null;
    }

    private boolean fallsAsleep(Actor actor) {
        if (stint == Stint.UNTIL_BEFORE_KEY_WORD) {
            return actor.isBeforeKeyWord() && stintLeft-- <= 0;
        }
        if (stint != Stint.ORDINARY) {
            return stint != Stint.WHOLE_OPERATION && stintLeft <= 0;
        }
        // A reader's sleep takes nothing from the others, so any number of them may lie in wait.
        boolean maySleep = !actor.footprints.triedCas || sleepingWriters() < maxSleepers;
        if (!maySleep || !isAtTrap(actor) || momentsBeforeTrap-- > 0) {
            return false;
        }
        setTrap();
        return true;
    }

    private boolean isAtTrap(Actor actor) {
        if (trapNeedsKeyWord && !actor.isBeforeKeyWord() && !actor.isAfterKeyWord()) {
            return false;
        }
        return actor.next.kind() == Step.Kind.SYSTEM_CALL || trap.hasComeFor(actor);
    }

    private int sleepingWriters() {
        int count = 0;
        for (int i = 0; i < sleepers.size(); i++) {
            Actor actor = sleepers.get(i).actor();
            count += sleepers.get(i).alarm().isFarOff() || actor.isDead() || !actor.footprints.triedCas ? 0 : 1;
        }
        return count;
    }

    private void setTrap() {
        trap = moments.get(random.nextInt(moments.size()));
        trapNeedsKeyWord = prefersKeyWords && trap != Moment.AMID_ANOTHER_OPERATION && random.nextInt(4) > 0;
        momentsBeforeTrap = random.nextInt(trap.odds << random.nextInt(3) >> (trapNeedsKeyWord ? 1 : 0));
    }

    private void putToSleep(Actor actor) {
        sleepers.add(new Sleeper(actor, new Alarm(actor, events.get(random.nextInt(events.size())), random)));
    }

    private Actor wake(Actor actor) {
        sleepers.removeIf(sleeper -> sleeper.actor() == actor);
        stint = STINTS.get(random.nextInt(STINTS.size()));
        stintLeft = switch (stint) {
            case FEW_STEPS -> 1 + random.nextInt(12);
            case UNTIL_BEFORE_KEY_WORD -> random.nextInt(4);
            default -> 1 + random.nextInt(4) / 3;
        };
        return actor;
    }

    /** Mostly someone who is awake. A sleeper is woken early if there is none, or to race with those who help it. */
    private Actor another(List<Actor> runnable, Actor justAsleep) {
        stint = Stint.ORDINARY;
        List<Actor> others = new ArrayList<>(runnable);
        others.remove(justAsleep);
        List<Actor> awake = new ArrayList<>(others);
        sleepers.forEach(sleeper -> awake.remove(sleeper.actor()));
        Actor resumed = interrupted;
        interrupted = null;
        if (awake.contains(resumed) && random.nextInt(4) > 0) {
            return resumed;
        }
        List<Actor> candidates = awake;
        if (awake.isEmpty() || (justAsleep != null && random.nextInt(4) == 0)) {
            List<Actor> writers =
                    others.stream().filter(actor -> actor.footprints.triedCas).toList();
            candidates = writers.isEmpty() ? others : writers;
        }
        Actor next = candidates.get(random.nextInt(candidates.size()));
        return awake.contains(next) ? next : wake(next);
    }

    /** A run keeps to a few kinds, so that it tries each of them often. */
    private <T> List<T> someOf(List<T> all) {
        return random.ints(2 + random.nextInt(4), 0, all.size())
                .mapToObj(all::get)
                .toList();
    }
}
