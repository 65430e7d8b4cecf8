package io.manyword.sim;

import io.manyword.sim.Step.Kind;
import java.util.SplittableRandom;

/** What a sleeping client waits for: so many events of one kind among the steps of the others, then a few steps more. */
final class Alarm {
    enum Event {
        /** So that its spares, descriptors and versions are used again meanwhile. */
        OPERATION_ENDED,
        ANY_CAS,
        /** The word that the sleeper is about to touch. */
        NEXT_WORD_WRITTEN,
        READ_WORD_WRITTEN,
        /** So that the sleeper gets in just ahead of a rival. */
        NEXT_WORD_ABOUT_TO_BE_WRITTEN,
        /** Another has seen the sleeper's unfinished work, which is now to move on under it. */
        OWN_WRITE_SEEN,
        /** An hour's pause: all that the others do in the run, or most of it. */
        MANY_OPERATIONS_ENDED
    }

    private final Actor sleeper;
    private final Event event;
    private final long word;
    private final boolean heedsRecurrence;
    private int eventsLeft;
    private int stepsLeft;

    /** It also rings after so many operations, since its event may never come. */
    private int operationsLeft;

    private boolean nextWordChanged;

    Alarm(Actor sleeper, Event event, SplittableRandom random) {
        this.sleeper = sleeper;
        this.event = event;
        long next = sleeper.next.offset();
        word = event == Event.READ_WORD_WRITTEN ? sleeper.footprints.someRecentRead(random, next) : next;
        heedsRecurrence = sleeper.next.kind() == Kind.CAS && random.nextBoolean();
        boolean common = event == Event.OPERATION_ENDED || event == Event.ANY_CAS;
        eventsLeft = 1 + random.nextInt(1 << random.nextInt(common ? 4 : 2));
        operationsLeft = switch (event) {
            case OPERATION_ENDED -> eventsLeft;
            case MANY_OPERATIONS_ENDED -> 4 << random.nextInt(5);
            default -> random.nextBoolean() ? 6 : 12 << random.nextInt(3);
        };
        stepsLeft = random.nextBoolean() ? 0 : random.nextInt(4 << random.nextInt(4));
    }

    boolean isFarOff() {
        return event == Event.MANY_OPERATIONS_ENDED;
    }

    boolean rings() {
        return eventsLeft <= 0 && stepsLeft <= 0;
    }

    /** @param author who had last written the step's word, or null */
    void heard(Step step, boolean wrote, Footprints.Author author) {
        if (eventsLeft <= 0) {
            stepsLeft--;
        }
        boolean counts =
                switch (event) {
                    case ANY_CAS -> wrote && step.kind() == Kind.CAS;
                    case NEXT_WORD_WRITTEN, READ_WORD_WRITTEN -> wrote && step.offset() == word;
                    case OWN_WRITE_SEEN -> author != null && author.actor() == sleeper && author.isStillAtWork();
                    default -> false;
                };
        eventsLeft -= counts ? 1 : 0;
        if (heedsRecurrence && wrote && step.offset() == sleeper.next.offset()) {
            if (nextWordChanged && step.value() == sleeper.next.expected()) {
                // The value has come back, so the stale CAS would succeed now.
                eventsLeft = 0;
                stepsLeft = 0;
            }
            nextWordChanged = true;
        }
    }

    void foresaw(Step step) {
        if (event == Event.NEXT_WORD_ABOUT_TO_BE_WRITTEN
                && step.kind() != Kind.READ
                && step.offset() == word
                && --eventsLeft == 0) {
            stepsLeft = 0;
        }
    }

    void heardOperationEnd() {
        if (--operationsLeft == 0) {
            eventsLeft = 0;
        }
    }
}
