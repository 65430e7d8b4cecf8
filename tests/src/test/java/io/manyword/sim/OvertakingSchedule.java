package io.manyword.sim;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/**
 * One client runs whole operations, one after another, while each of the others sleeps between two loads. When its
 * {@link Alarm} rings, a sleeper goes on to the next such place, and the runner then resumes. Nobody sleeps with work half
 * done, so nobody is reset and the usual paths stay in use, which are those with the fewest checks.
 */
final class OvertakingSchedule implements Schedule {
    private static final List<Moment> MOMENTS = List.of(
            Moment.ANYWHERE,
            Moment.BEFORE_SECOND_READ,
            Moment.BEFORE_LATE_SECOND_READ,
            Moment.BEFORE_LATE_SECOND_READ,
            Moment.BEFORE_LATE_SECOND_READ,
            Moment.AFTER_SHARED_READ,
            Moment.AMID_ANOTHER_OPERATION);

    private static final List<Alarm.Event> EVENTS = List.of(
            Alarm.Event.OPERATION_ENDED,
            Alarm.Event.ANY_CAS,
            Alarm.Event.READ_WORD_WRITTEN,
            Alarm.Event.NEXT_WORD_WRITTEN,
            Alarm.Event.NEXT_WORD_WRITTEN,
            Alarm.Event.NEXT_WORD_WRITTEN);

    private final SplittableRandom random;
    private final Map<Actor, Alarm> alarms = new HashMap<>();

    /** Whether other writers, once they are known as such, wait until it is their turn to be the runner. */
    private final boolean oneWriter;

    private final boolean atKeyWords;
    private Actor runner;
    private boolean betweenOperations;

    /** Null for any key word. */
    private Moment trap;

    private int momentsBeforeTrap;

    OvertakingSchedule(long seed) {
        random = new SplittableRandom(seed);
        oneWriter = random.nextInt(3) > 0;
        atKeyWords = random.nextInt(4) == 0;
        setTrap();
    }

    @Override
    public Actor pick(List<Actor> runnable, Actor last) {
        boolean operationEnded = betweenOperations;
        betweenOperations = false;
        if (last != null && last != runner) {
            if (!operationEnded && !fallsAsleep(last)) {
                return last;
            }
            // Between its operations it waits too, or the next would find nothing new.
            Alarm.Event event = operationEnded ? Alarm.Event.ANY_CAS : EVENTS.get(random.nextInt(EVENTS.size()));
            alarms.put(last, new Alarm(last, event, random));
            setTrap();
        }
        boolean tired = operationEnded
                && last == runner
                && last != null
                && (!last.footprints.triedCas || random.nextInt(16) == 0);
        if (tired || !runnable.contains(runner)) {
            runner = runnable.get(random.nextInt(runnable.size()));
            alarms.remove(runner);
        }
        for (int i = 0; i < runnable.size(); i++) {
            Actor actor = runnable.get(i);
            Alarm alarm = alarms.get(actor);
            if (actor != runner && (alarm == null || (alarm.rings() && (!oneWriter || !actor.footprints.triedCas)))) {
                alarms.remove(actor);
                return actor;
            }
        }
        return runner;
    }

    @Override
    public void took(Step step, boolean wrote, Footprints.Author author) {
        alarms.values().forEach(alarm -> alarm.heard(step, wrote, author));
    }

    @Override
    public void operationEnded(Actor actor) {
        betweenOperations = true;
        if (actor == runner) {
            alarms.values().forEach(Alarm::heardOperationEnd);
        }
    }

    private boolean fallsAsleep(Actor actor) {
        // A read may write too, to ask for help. A CAS is what begins work that others would have to finish.
        return !actor.footprints.triedCasInOperation
                && actor.next.kind() == Step.Kind.READ
                && (trap == null ? actor.isBeforeKeyWord() : trap.hasComeFor(actor))
                && momentsBeforeTrap-- <= 0;
    }

    private void setTrap() {
        trap = atKeyWords ? null : MOMENTS.get(random.nextInt(MOMENTS.size()));
        momentsBeforeTrap = random.nextInt((trap == null ? 2 : trap.odds) << random.nextInt(2));
    }
}
