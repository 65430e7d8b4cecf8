package io.manyword.engine.views;

/** The life of a view. A place's state word is id:40, state:3, and each view of the place has the next id. */
public enum ViewState {
    /** The place has no view. The id is that of its last. */
    FREE,
    /** Announced. Whoever finds it so fixes its instant. */
    OPENING,
    OPEN,
    /** A writer would have saved more than the cap allows. */
    OVER_CAP,
    /** A writer could not grow the store to save a value. */
    NO_ROOM;

    private static final int BITS = 3;
    private static final long ID_MASK = (1L << 40) - 1;
    private static final ViewState[] ALL = values();

    /** A word that means nothing counts as a failed view, which costs writers nothing. */
    public static ViewState of(long word) {
        return ALL[Math.min((int) word & ((1 << BITS) - 1), ALL.length - 1)];
    }

    public static long id(long word) {
        return (word >>> BITS) & ID_MASK;
    }

    /** Skips zero, which new memory has. */
    static long nextId(long word) {
        return id(word) % ID_MASK + 1;
    }

    @SuppressWarnings("EnumOrdinal") // The order of the constants is part of the format.
    public long word(long id) {
        return (id << BITS) | ordinal();
    }
}
