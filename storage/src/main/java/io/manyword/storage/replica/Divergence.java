package io.manyword.storage.replica;

/** A member's store cannot follow its group's log any further, and needs a copy of another's. The message says why. */
public final class Divergence extends Exception {
    private static final long serialVersionUID = 1;

    private final boolean expected;

    /** For a store that ought to be the same as the primary's, and is not. */
    Divergence(String reason) {
        this(reason, false);
    }

    private Divergence(String reason, boolean expected) {
        super(reason);
        this.expected = expected;
    }

    /** For a store that is new, far behind or deposed. */
    public static Divergence expected(String reason) {
        return new Divergence(reason, true);
    }

    /** False if something may be damaged. */
    public boolean isExpected() {
        return expected;
    }
}
