package io.manyword.sim;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import org.agrona.collections.Long2ObjectHashMap;

/**
 * Makes a race on purpose. It holds back a client that is about to write a word, and runs a <em>rival</em>, which has used
 * that word before, until it has done so again. The writer then goes on for a while. The other schedules stop a client and
 * hope for such a write, which seldom comes if the word is seldom written.
 */
final class InterceptingSchedule implements Schedule {
    private static final int SHORTEST_CHASE = 64;

    private enum Phase {
        ORDINARY,
        /** The rival runs towards the word. */
        CHASE,
        /** It has used the word, and goes a little further. */
        OVERSHOOT,
        /** The writer makes what the rival knows stale. */
        LEAD
    }

    private static final class Word {
        final BitSet users = new BitSet();
        int interceptions;
    }

    private final SplittableRandom random;
    private final Long2ObjectHashMap<Word> words = new Long2ObjectHashMap<>();
    private final boolean atKeyWords;
    private final int calm;

    private Phase phase = Phase.ORDINARY;
    private Actor picked;
    private Actor writer;
    private Actor rival;
    private long contested;
    private boolean betweenOperations;

    /** The phase ends when either is used up. */
    private int stepsLeft;

    private int operationsLeft;

    InterceptingSchedule(long seed) {
        random = new SplittableRandom(seed);
        atKeyWords = random.nextInt(4) > 0;
        calm = 1 << random.nextInt(3);
    }

    @Override
    public Actor pick(List<Actor> runnable, Actor last) {
        picked = phase == Phase.ORDINARY ? pickFreely(runnable, last) : pickInRace(runnable);
        betweenOperations = false;
        return picked;
    }

    @Override
    public void took(Step step, boolean wrote, Footprints.Author author) {
        stepsLeft--;
        if (step.kind() == Step.Kind.SYSTEM_CALL || picked == null) {
            return;
        }
        words.computeIfAbsent(step.offset(), unused -> new Word()).users.set(picked.id());
        if (phase == Phase.CHASE && step.offset() == contested) {
            enter(Phase.OVERSHOOT, random.nextBoolean() ? 0 : random.nextInt(4 << random.nextInt(4)), 1);
        }
    }

    @Override
    public void operationEnded(Actor actor) {
        betweenOperations = true;
        operationsLeft--;
    }

    private Actor pickFreely(List<Actor> runnable, Actor last) {
        if (last == null || (betweenOperations && random.nextBoolean())) {
            return runnable.get(random.nextInt(runnable.size()));
        }
        rival = isWorthHolding(last) ? someRivalOf(last, runnable) : null;
        if (rival == null) {
            return last;
        }
        writer = last;
        contested = last.next.offset();
        words.get(contested).interceptions++;
        enter(Phase.CHASE, SHORTEST_CHASE << random.nextInt(5), 2 + random.nextInt(2));
        return rival;
    }

    private Actor pickInRace(List<Actor> runnable) {
        if (phase != Phase.LEAD) {
            boolean wouldAct = phase == Phase.OVERSHOOT && rival.next.kind() != Step.Kind.READ;
            if (goesOn(rival, runnable) && !wouldAct) {
                return rival;
            }
            boolean brief = random.nextBoolean();
            enter(Phase.LEAD, brief ? 1 + random.nextInt(8) : Integer.MAX_VALUE, 1 + random.nextInt(4) / 3);
        }
        if (goesOn(writer, runnable)) {
            return writer;
        }
        phase = Phase.ORDINARY;
        // A rival that is left asleep is still stale when a later race begins.
        Actor next = random.nextBoolean() ? rival : writer;
        return runnable.contains(next) ? next : runnable.get(random.nextInt(runnable.size()));
    }

    private boolean goesOn(Actor actor, List<Actor> runnable) {
        return stepsLeft > 0 && operationsLeft > 0 && runnable.contains(actor);
    }

    /** A word gets less likely with each interception, so busy words do not crowd out the others. */
    private boolean isWorthHolding(Actor actor) {
        boolean writes = actor.next.kind() == Step.Kind.WRITE || actor.next.kind() == Step.Kind.CAS;
        Word word = writes && (!atKeyWords || actor.isBeforeKeyWord()) ? words.get(actor.next.offset()) : null;
        return word != null && random.nextInt(calm * (1 + word.interceptions)) == 0;
    }

    /** Another client that has used the word, or null. Any will do for a key word that none has used yet. */
    private Actor someRivalOf(Actor holder, List<Actor> runnable) {
        BitSet users = words.get(holder.next.offset()).users;
        List<Actor> candidates = new ArrayList<>(runnable);
        candidates.remove(holder);
        if (!holder.isBeforeNamedWord() || candidates.stream().anyMatch(actor -> users.get(actor.id()))) {
            candidates.removeIf(actor -> !users.get(actor.id()));
        }
        return candidates.isEmpty() ? null : candidates.get(random.nextInt(candidates.size()));
    }

    private void enter(Phase next, int steps, int operations) {
        phase = next;
        stepsLeft = steps;
        operationsLeft = operations;
    }
}
