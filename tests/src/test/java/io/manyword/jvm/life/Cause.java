package io.manyword.jvm.life;

import java.util.List;
import java.util.stream.Stream;

/** What a refusal blames, known by its words. */
enum Cause {
    NO_FILE("does not exist"),
    NEEDS_RECOVERY("Open it for writing once"),
    MAY_BE_TORN("so a transaction may be torn"),
    JOURNAL_DAMAGED("is damaged: "),
    JOURNAL_GONE("is missing. Mount it", "is missing or empty", "is gone: its directory"),
    JOURNAL_OF_ANOTHER_STORE("is not this store's: the store has another"),
    ONE_IS_OLDER("so one of them is an older copy"),
    EMPTY_STORE_IN_THE_WAY("To get the data back"),
    WRITER_STILL_RUNS("a running process is still writing its journal"),
    LOCK_FILE_LOST("under a lock file that has since been deleted or replaced");

    @SuppressWarnings("ImmutableEnumChecker") // List.of makes it.
    private final List<String> phrases;

    Cause(String... phrases) {
        this.phrases = List.of(phrases);
    }

    static Cause of(Answer answer) {
        return Stream.of(values())
                .filter(cause -> cause.phrases.stream().anyMatch(answer.refusal()::contains))
                .findFirst()
                .orElseThrow(() -> new AssertionError("Nothing that has happened explains: " + answer));
    }
}
