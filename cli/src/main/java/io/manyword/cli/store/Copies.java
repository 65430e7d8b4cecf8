package io.manyword.cli.store;

import io.manyword.InvalidStoreException;
import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.cli.console.FailureException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.OptionalLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Copies a store as of one instant. It opens for writing only a store that is in use, whose writers must be told. */
final class Copies {
    /** A closed store's copy is void if someone opened and closed the store meanwhile. Damage fails every attempt. */
    private static final int ATTEMPTS = 3;

    /** What a read-only opener sees. */
    private record Look(boolean isInUse, @Nullable String journal, OptionalLong position) {}

    private Copies() {}

    /**
     * Writes a snapshot of the source to the target, which must not exist.
     *
     * @param check may refuse the store before the long work
     * @return the journal's position at that instant, if the store has a journal
     */
    static OptionalLong snapshot(Path source, Path target, Consumer<Store> check) throws IOException {
        Look before = look(source, check);
        for (int attempt = 1; before == null || !before.isInUse(); attempt++) {
            InvalidStoreException refusal = copyClosed(source, target, before);
            if (refusal == null && (before == null || before.position().isEmpty())) {
                return OptionalLong.empty();
            }
            Look after = look(source, check);
            if (refusal == null) {
                if (after != null && before != null && after.position().equals(before.position())) {
                    return after.position();
                }
                Files.delete(target);
            } else if (after == null && Files.isWritable(source)) {
                // It needs the recovery that only a writer can do, or else that opener too will refuse it untouched.
                break;
            } else if (after == null) {
                openToRead(source).close();
            } else if (attempt >= ATTEMPTS && !after.isInUse()) {
                throw refusal;
            }
            before = after;
        }
        return copyInUse(source, target, check);
    }

    /** Returns why the store is not a sound, closed one, or null if it was copied. */
    private static @Nullable InvalidStoreException copyClosed(Path source, Path target, @Nullable Look look) {
        StoreOptions options = StoreOptions.defaults().readOnly(true);
        try {
            // Naming the journal does not touch it. It keeps the copy fit for one, as a snapshot of the open store is.
            String journal = look == null ? null : look.journal();
            Store.restore(source, target, journal == null ? options : options.journal(Path.of(journal)));
            return null;
        } catch (InvalidStoreException refusal) {
            return refusal;
        }
    }

    private static OptionalLong copyInUse(Path source, Path target, Consumer<Store> check) {
        if (!Files.isWritable(source)) {
            throw new FailureException(source + " is in use, or its last writer did not close it. To copy it as of one"
                    + " instant takes permission to write it. Run the command as its owner, or have the owner take a"
                    + " snapshot for you.");
        }
        try (Store store = Store.open(source, StoreOptions.defaults().mustExist(true))) {
            check.accept(store);
            long position = store.snapshot(target);
            return store.hasJournal() ? OptionalLong.of(position) : OptionalLong.empty();
        }
    }

    /** Null if a reader is refused. That may be the fault of the journal alone, which a copy does not need. */
    private static @Nullable Look look(Path source, Consumer<Store> check) {
        try (Store store = openToRead(source)) {
            check.accept(store);
            OptionalLong position =
                    store.hasJournal() ? OptionalLong.of(store.journalPosition()) : OptionalLong.empty();
            return new Look(store.status().isInUse(), store.status().journal(), position);
        } catch (InvalidStoreException | UncheckedIOException refused) {
            return null;
        }
    }

    private static Store openToRead(Path source) {
        return Store.open(source, StoreOptions.defaults().readOnly(true));
    }
}
