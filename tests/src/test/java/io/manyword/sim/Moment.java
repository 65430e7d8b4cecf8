package io.manyword.sim;

import io.manyword.sim.Step.Kind;
import java.util.EnumSet;
import java.util.List;

/** The kinds of place in an operation where a client is worth stopping, known from its steps alone. */
enum Moment {
    ANYWHERE(32),
    BEFORE_CAS(4),
    AFTER_CAS(4),
    BEFORE_WRITE(16),
    /** It has just announced something with a plain write to a key word. */
    AFTER_KEY_WRITE(2),
    /** It is about to look again at a word, to see whether what it read in between still counts. */
    BEFORE_SECOND_READ(12),
    /** The same for a word that it left a while ago. Such checks are few among its steps, and much rests on each. */
    BEFORE_LATE_SECOND_READ(3),
    /** It has read a word that is written by others too, and will act on what it saw. */
    AFTER_SHARED_READ(12),
    /** It has just met a write of an operation that is still under way, so it is helping or reading under a mark. */
    AMID_ANOTHER_OPERATION(6),
    AFTER_RARE_BRANCH(8),
    BEFORE_SYSTEM_CALL(2);

    /** Those that any client meets, whether or not it calls the operating system. */
    static final List<Moment> IN_MEMORY = List.copyOf(EnumSet.range(ANYWHERE, AFTER_RARE_BRANCH));

    /** For how many steps a meeting or a rare branch still counts. */
    private static final int AFTERMATH = 8;

    private static final int A_WHILE = 6;

    /** Common moments have long odds, so that each kind stops a client about as often as the others. */
    final int odds;

    Moment(int odds) {
        this.odds = odds;
    }

    /** Whether the actor's next step comes at such a moment. */
    boolean hasComeFor(Actor actor) {
        Footprints past = actor.footprints;
        Kind next = actor.next.kind();
        return switch (this) {
            case ANYWHERE -> true;
            case BEFORE_CAS -> next == Kind.CAS;
            case AFTER_CAS -> past.last != null && past.last.kind() == Kind.CAS;
            case AFTER_KEY_WRITE -> past.last != null && past.last.kind() == Kind.WRITE && actor.isAfterKeyWord();
            case BEFORE_WRITE -> next == Kind.WRITE;
            case BEFORE_SECOND_READ -> next == Kind.READ && past.readsSince(actor.next.offset()) > 0;
            case BEFORE_LATE_SECOND_READ -> next == Kind.READ && past.readsSince(actor.next.offset()) > A_WHILE;
            case AFTER_SHARED_READ -> past.lastReadWasShared;
            case AMID_ANOTHER_OPERATION -> actor.steps - past.stepsAtMeeting < AFTERMATH;
            case AFTER_RARE_BRANCH -> actor.steps - past.stepsAtRareBranch < AFTERMATH;
            case BEFORE_SYSTEM_CALL -> next == Kind.SYSTEM_CALL;
        };
    }
}
