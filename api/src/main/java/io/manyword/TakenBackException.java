package io.manyword;

/** A feed had shown commits before they were durable, and a recovery has taken some of them back. */
public final class TakenBackException extends ManywordException {
    private static final long serialVersionUID = 1;

    private final long keptUpTo;
    private final String resume;

    TakenBackException(String store, long keptUpTo, FeedMark resume) {
        super(
                store + " was recovered from its journal, which took back the commits from position " + keptUpTo
                        + " on. The feed had shown some of them. Undo what they caused, and go on from the mark "
                        + resume + ".",
                null);
        this.keptUpTo = keptUpTo;
        this.resume = resume.toString();
    }

    /** The commits that ended at or before this position still stand. Those that the feed showed beyond it are gone. */
    public long keptUpTo() {
        return keptUpTo;
    }

    /** Where to go on, so that the feed shows all that was committed since the recovery. */
    public FeedMark resumeAt() {
        return FeedMark.parse(resume);
    }
}
