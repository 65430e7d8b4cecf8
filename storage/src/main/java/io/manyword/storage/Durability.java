package io.manyword.storage;

import io.manyword.engine.rows.Attempt;
import io.manyword.engine.rows.Persistence;
import io.manyword.engine.rows.SnapshotCut;
import io.manyword.memory.Blanks;
import io.manyword.memory.FileProblems;
import io.manyword.memory.OutOfSpaceException;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.CatalogLog;
import io.manyword.storage.catalog.LimitsLog;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.clients.Connection;
import io.manyword.storage.clients.JournalExit;
import io.manyword.storage.errors.Misuse;
import io.manyword.storage.feed.RecordTail;
import io.manyword.storage.journal.Journal;
import io.manyword.storage.journal.Records;
import io.manyword.storage.opening.Medium;
import io.manyword.storage.opening.OpenOptions;
import io.manyword.storage.snapshots.Snapshots;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Path;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** One opener's snapshots and journal, as the rest of the store sees them. */
public final class Durability {
    private final OpenStore store;
    private final Medium medium;
    private final StoreContents contents;
    private final OpenOptions options;
    private final JournalExit exit;

    Durability(OpenStore store, Medium medium, StoreContents contents, OpenOptions options) {
        this.store = store;
        this.medium = medium;
        this.contents = contents;
        this.options = options;
        exit = new JournalExit(store.lifetime);
    }

    Persistence forCommits() {
        Journal journal = medium.journal();
        return new Persistence(journal == null ? null : () -> writing(journal, journal::drain), this::afterCommit);
    }

    /** From here on an orderly exit of the JVM loses no returned commit, if the store has a journal. */
    public void secureJournalOnExit() {
        if (isLogging()) {
            exit.watch(store.toString(), this::sync);
        }
    }

    public Journal journal(String purpose) {
        Journal journal = medium.journal();
        if (journal == null) {
            throw new IllegalStateException(
                    store + " has no journal, which " + purpose + " needs. Open it with StoreOptions.journal.");
        }
        return journal;
    }

    public RecordTail.Source feedSource(String purpose) {
        return new RecordTail.Source(
                store.toString(), contents, journal(purpose), options.tactics(), !store.isReadOnly());
    }

    public void checkCanSync() {
        if (store.isReadOnly()) {
            throw Misuse.readOnly(store, "sync");
        }
        journal("a sync");
    }

    public void sync() {
        checkCanSync();
        Journal journal = journal("a sync");
        try {
            journal.sync();
        } catch (UncheckedIOException e) {
            throw new UncheckedIOException(
                    "The journal in " + journal.directory()
                            + " could not be synced. What is committed stays committed, but a power cut may lose it: "
                            + explain(e, journal) + " Then sync again.",
                    e.getCause());
        }
    }

    /** Before anyone gets a handle on the object. */
    void logDefinition(Catalog.Entry entry) {
        if (isLogging() && CatalogLog.lacksDefinition(contents, entry)) {
            withOwnClient(client -> {
                CatalogLog.defineUpTo(contents, entry, client.attempt());
                return 0;
            });
        }
    }

    /** The object is marked before the drop is logged, so that recovery never drops what others went on using. */
    boolean drop(Catalog.Entry entry, BooleanSupplier mark) {
        return withLogger(null, logger -> {
            boolean first = mark.getAsBoolean();
            // No transaction that opened the object before its drop commits afterwards.
            cutOffOperations();
            if (logger != null && contents.catalog.isMarkedDropped(entry)) {
                CatalogLog.drop(contents, entry, logger);
            }
            return first;
        });
    }

    /** Gives the work an attempt to log through: none without a journal, and otherwise the one given or else its own. */
    <T> T withLogger(@Nullable Attempt given, Function<@Nullable Attempt, T> work) {
        if (!isLogging() || given != null) {
            return work.apply(isLogging() ? given : null);
        }
        return withOwnClient(client -> work.apply(client.attempt()));
    }

    /** The record is logged even if the limits were as high already, since whoever raised them may have died before that. */
    public void raiseLimits(int writtenRows, int readRows) {
        if (store.isReadOnly()) {
            throw Misuse.readOnly(store, "raise its limits");
        }
        store.role.pass();
        if (!isLogging()) {
            contents.slots.rowLimits.raise(writtenRows, readRows);
            return;
        }
        withOwnClient(client -> {
            contents.slots.rowLimits.raise(writtenRows, readRows);
            LimitsLog.write(contents, (type, body, words) -> client.attempt().log(type, body));
            return true;
        });
        sync();
    }

    public long snapshot(Path path) {
        if (store.isReadOnly()) {
            throw Misuse.readOnly(store, "take a snapshot, of which the writers must be told");
        }
        try {
            return Snapshots.write(
                    path,
                    new Snapshots.Form(contents.headerOfCopy(), contents.kinds, contents.isRowsOnly(), true),
                    Path.of(medium.name()),
                    sink -> store.connections.whileOpen(() -> capture(sink)));
        } catch (FileAlreadyExistsException e) {
            throw new UncheckedIOException(
                    path + " exists already, and a snapshot replaces nothing. Delete it, or use another path.", e);
        } catch (IOException e) {
            throw cannotWrite("the snapshot " + path, path, e);
        } catch (UncheckedIOException e) {
            IOException cause = Objects.requireNonNull(e.getCause());
            boolean explained = !cause.toString().equals(e.getMessage());
            throw explained ? e : cannotWrite("the snapshot " + path, path, cause);
        }
    }

    public long capture(Records.Sink sink) {
        long position = withOwnClient(
                client -> Snapshots.capture(copySource(client.attempt()), client, untilClosed(client, sink)));
        if (isLogging()) {
            // After a power cut an unsynced position could be given to other commits.
            sync();
        }
        return position;
    }

    /**
     * Feeds the sink what a checkpoint would hold, but as of one instant, and returns that instant's position in the journal. It
     * syncs nothing, and needs a client's slot only to finish another's switch.
     */
    public long copy(Records.Sink sink) {
        return store.connections.whileOpen(() -> Snapshots.copyWhole(copySource(null), sink));
    }

    private Snapshots.Source copySource(@Nullable Attempt attempt) {
        return new Snapshots.Source(contents, store.views, () -> store.objects.switches.finishAll(attempt));
    }

    private void afterCommit() {
        if (exit.hasBegun()) {
            Journal journal = journal("an exit");
            try {
                journal.drain();
            } catch (UncheckedIOException e) {
                throw new UncheckedIOException(
                        "The JVM is exiting, and this commit was made but could not be written to the journal in "
                                + journal.directory() + ", so a reboot may lose it: " + explain(e, journal),
                        e.getCause());
            }
        }
    }

    /** A large store takes longer to copy than closing waits. */
    private static Records.Sink untilClosed(Connection client, Records.Sink sink) {
        return (type, body, count) -> {
            client.guard().checkOpen();
            sink.accept(type, body, count);
        };
    }

    /** Once this returns, every commit that had begun before it has been made or never will be. */
    public void cutOffOperations() {
        new SnapshotCut(contents.slots, options.tactics()).cutOffOperations();
    }

    private boolean isLogging() {
        return medium.journal() != null && !store.isReadOnly();
    }

    private <T> T withOwnClient(Function<Connection, T> work) {
        Connection client = store.connections.whileOpen(store.connections::connect);
        try {
            client.guard().enter();
            try {
                return work.apply(client);
            } finally {
                client.guard().exit();
            }
        } finally {
            client.guard().close();
        }
    }

    private static void writing(Journal journal, Runnable work) {
        try {
            work.run();
        } catch (UncheckedIOException e) {
            IOException cause = Objects.requireNonNull(e.getCause());
            String message = "The journal in " + journal.directory()
                    + " cannot be written, so this commit was not made: " + explain(e, journal) + " Then try again.";
            throw FileProblems.isOutOfSpace(cause, placeOf(journal))
                    ? new OutOfSpaceException(message, e)
                    : new UncheckedIOException(message, cause);
        }
    }

    private static String explain(UncheckedIOException e, Journal journal) {
        return FileProblems.explain(Objects.requireNonNull(e.getCause()), placeOf(journal));
    }

    private static Path placeOf(Journal journal) {
        return Path.of(journal.directory().toString());
    }

    private static RuntimeException cannotWrite(String what, Path path, IOException e) {
        String message = "Cannot write " + what + ": " + FileProblems.explain(e, path);
        return FileProblems.isOutOfSpace(e, Blanks.directoryOf(path))
                ? new OutOfSpaceException(message, e)
                : new UncheckedIOException(message, e);
    }
}
