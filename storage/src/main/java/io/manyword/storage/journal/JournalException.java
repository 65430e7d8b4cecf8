package io.manyword.storage.journal;

/** A journal is damaged, or is not the store's. The message is whole: it names the journal and the remedy. */
public final class JournalException extends RuntimeException {
    private static final long serialVersionUID = 1;

    public JournalException(Directory directory, String predicate) {
        super("The journal in " + directory + " " + predicate);
    }

    static JournalException superseded(Directory directory) {
        return new JournalException(
                directory,
                "now belongs to a store that was recovered from it, since this one's file was deleted or moved. Open the store again.");
    }

    static JournalException gone(Directory directory) {
        return new JournalException(
                directory,
                "is gone: its directory was deleted, moved or unmounted. The store is whole, but a power cut may lose it."
                        + " Put the directory back, or create an empty one there, and sync again.");
    }

    static JournalException replaced(Directory directory) {
        return new JournalException(
                directory,
                "was replaced by another journal. The store is whole, but a power cut may lose it."
                        + " Put its own directory back, or an empty one, and sync again.");
    }

    static JournalException damaged(Directory directory, String finding) {
        return new JournalException(
                directory,
                "is damaged: " + finding
                        + ". Restore it from a copy, or give the store an empty journal directory. If the store is lost too, restore a snapshot first.");
    }
}
