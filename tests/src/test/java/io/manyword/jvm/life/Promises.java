package io.manyword.jvm.life;

/** The model: what has happened to a store's files, and so which commits it owes and which refusals are true. */
final class Promises {
    /** As {@link #inFile}. */
    static final long TORN = -1;

    enum File {
        WHOLE,
        /** Of a store in use. */
        COPY,
        /** A copy of the closed store, which its journal may have left behind. */
        OLDER,
        /** In use when the machine went down. */
        REBOOTED,
        MISSING,
        /** A new store, made by an opener that knew nothing of the journal. */
        STRANGER
    }

    enum Journal {
        NONE,
        /** A directory that is missing or empty. */
        EMPTY,
        INTACT,
        LOST_A_FILE,
        /** The store has been accepted or restored since. */
        LEFT_BEHIND
    }

    File file = File.WHOLE;
    Journal journal = Journal.NONE;
    long committed;
    long synced;
    /** The commits in a file that is not {@link File#WHOLE}. */
    long inFile;
    /** The commits that there were when the copy of a {@link File#COPY} began. */
    long copyBegan;
    /** Whether a power cut has taken what the journal had not synced. */
    boolean journalCut;
    /** Whether a writer that did not close may have used another lock file than the present one. */
    boolean lockLost;
    /** Whether the witness may not be the one that saw the store change. */
    boolean witnessLost;

    /** The fewest commits that an opener which is not refused may find. */
    long owed(boolean writes) {
        boolean journaled = journal == Journal.INTACT || journal == Journal.LOST_A_FILE;
        long recoverable = journal == Journal.INTACT && inFile == committed && !journalCut ? committed : synced;
        return switch (file) {
            case WHOLE -> committed;
            case COPY -> {
                long unnoticed = witnessLost ? copyBegan : committed;
                yield journal == Journal.INTACT ? recoverable : Math.min(unnoticed, journaled ? synced : committed);
            }
            case OLDER -> writes && journal == Journal.INTACT ? synced : Math.min(inFile, synced);
            case REBOOTED -> writes && journaled ? recoverable : Long.MAX_VALUE;
            case MISSING -> journaled ? synced : 0;
            case STRANGER -> Long.MAX_VALUE;
        };
    }

    boolean isTrue(Cause cause, boolean writes, boolean serviceRuns) {
        boolean doubtful = file == File.COPY || file == File.REBOOTED;
        return switch (cause) {
            case NO_FILE -> file == File.MISSING && !writes;
            case NEEDS_RECOVERY -> doubtful && !writes && journal != Journal.NONE;
            case MAY_BE_TORN -> doubtful && journal != Journal.INTACT;
            case JOURNAL_DAMAGED -> journal == Journal.LOST_A_FILE;
            case JOURNAL_GONE -> journal == Journal.EMPTY;
            case JOURNAL_OF_ANOTHER_STORE -> journal == Journal.LEFT_BEHIND || (file == File.OLDER && !writes);
            case ONE_IS_OLDER -> file == File.OLDER || journal == Journal.LOST_A_FILE;
            case EMPTY_STORE_IN_THE_WAY -> file == File.STRANGER;
            case WRITER_STILL_RUNS -> file == File.MISSING && serviceRuns;
            case LOCK_FILE_LOST -> lockLost;
        };
    }

    /** The same bytes under another inode. */
    void copied() {
        if (file == File.WHOLE) {
            file = File.COPY;
            inFile = committed;
            copyBegan = committed;
        }
    }

    /** The operator has chosen a file with so many commits. */
    void startOverWith(long commits) {
        file = File.WHOLE;
        committed = commits;
        synced = Math.min(synced, commits);
        lockLost = false;
        if (journal == Journal.INTACT || journal == Journal.LOST_A_FILE) {
            journal = Journal.LEFT_BEHIND;
        }
    }

    @Override
    public String toString() {
        return "file " + file + ", journal " + journal + ", committed " + committed + ", synced " + synced
                + (file == File.WHOLE ? "" : ", in the file " + inFile) + (lockLost ? ", lock lost" : "")
                + (witnessLost ? ", witness lost" : "");
    }
}
