package io.manyword.jvm.life;

import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.jvm.life.Promises.File;
import io.manyword.jvm.life.Promises.Journal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Where a store lives, and an operator who opens it, holds each answer against the model, and follows each remedy. */
final class Site {
    private static final int MOST_REMEDIES = 6;

    final Promises promises = new Promises();
    final List<String> story = new ArrayList<>();
    final Set<Cause> causes = EnumSet.noneOf(Cause.class);

    Path home;
    String name = "s.mw";

    @Nullable
    Service service;
    /** Changes whenever the store leaves its history or its journal behind, which makes older copies another store's. */
    int generation;

    private final Path top;
    private final Random random;
    private int names;
    /** Relative to the home, or absolute. */
    private Path journal;

    private final Path snapshot;
    private long inSnapshot;

    Site(Path top, Random random) throws IOException {
        this.top = top;
        this.random = random;
        home = Files.createDirectory(newPath());
        journal = newPath();
        snapshot = newPath();
    }

    Path newPath() {
        return top.resolve("place" + names++);
    }

    Path store() {
        return home.resolve(name);
    }

    Path beside(String suffix) {
        return home.resolve(name + suffix);
    }

    Path link() {
        return beside(".journal-link");
    }

    Path journal() {
        return home.resolve(journal);
    }

    List<Path> directories() {
        return List.of(home, journal());
    }

    void chooseNewJournal() {
        journal = random.nextInt(3) == 0 ? newPath() : Path.of("journal" + names++);
        promises.journal = Journal.EMPTY;
    }

    void takeSnapshot(Service writer) throws IOException {
        Files.deleteIfExists(snapshot);
        succeed(writer, "snapshot " + snapshot);
        inSnapshot = promises.committed;
    }

    static long succeed(Service writer, String order) {
        Answer answer = writer.ask(order);
        assertThat(answer.refusal()).as(order).isEmpty();
        return answer.commits();
    }

    /** A read-only open, which changes nothing. Returns the commits, or a negative number after a true refusal. */
    long look() throws IOException {
        Service reader = new Service.StandIn();
        Answer answer = reader.ask(order("read"));
        if (answer.isRefusal()) {
            trueCauseOf(answer, false);
            return -1;
        }
        succeed(reader, "close");
        checkOwed(answer.commits(), false);
        return answer.commits();
    }

    /** Returns once the writer has the store open, with all that it owes. */
    void open(Service writer) throws IOException {
        for (int remedies = 0; remedies <= MOST_REMEDIES; remedies++) {
            Answer answer = writer.ask(order("open"));
            if (!answer.isRefusal()) {
                opened(answer);
                return;
            }
            follow(trueCauseOf(answer, true));
        }
        throw new AssertionError("The remedies do not work");
    }

    void close(Service writer) throws IOException {
        Answer answer = writer.ask("close");
        assertThat(answer.refusal()).isEmpty();
        synced();
        if (service == null && Disk.isMarkedInUse(store())) {
            assertThat(trueCauseOf(new Answer(0, answer.warnings(), ""), true)).isEqualTo(Cause.LOCK_FILE_LOST);
            if (random.nextBoolean()) {
                follow(Cause.LOCK_FILE_LOST);
            }
        } else if (service == null && promises.file == File.WHOLE) {
            promises.lockLost = false;
        }
    }

    void stopService() throws IOException {
        Service running = service;
        service = null;
        if (running != null) {
            close(running);
            running.exit(List.of());
        }
    }

    /** A sync mends a journal that has lost a file. */
    void synced() {
        if (promises.journal != Journal.NONE) {
            promises.journal = Journal.INTACT;
            promises.synced = promises.committed;
        }
    }

    Cause trueCauseOf(Answer answer, boolean writes) {
        Cause cause = Cause.of(answer);
        story.add("    " + (writes ? "a writer" : "a reader") + " is told " + cause);
        assertThat(promises.isTrue(cause, writes, service != null))
                .as("whether this is true: %s", answer)
                .isTrue();
        causes.add(cause);
        return cause;
    }

    /** The journal is named whenever the link would not lead to it, and now and then anyway. */
    private String order(String verb) throws IOException {
        boolean linked = Files.isSymbolicLink(link())
                && home.resolve(Files.readSymbolicLink(link())).equals(journal());
        boolean named = promises.journal != Journal.NONE && (!linked || random.nextInt(3) == 0);
        return verb + " " + store() + (named ? " " + journal() : "");
    }

    private void checkOwed(long found, boolean writes) {
        assertThat(found)
                .as("the commits that a %s finds", writes ? "writer" : "reader")
                .isGreaterThanOrEqualTo(promises.owed(writes))
                .isLessThanOrEqualTo(promises.committed);
    }

    private void opened(Answer answer) throws IOException {
        long found = answer.commits();
        checkOwed(found, true);
        boolean doubtful = promises.file == File.COPY || promises.file == File.REBOOTED;
        if (doubtful && found < promises.inFile) {
            assertThat(answer.warnings()).contains("is kept as " + beside(".doubtful"));
            assertThat(Store.accept(beside(".doubtful"))).isTrue();
            Service reader = new Service.StandIn();
            assertThat(succeed(reader, "read " + beside(".doubtful"))).isEqualTo(promises.inFile);
            succeed(reader, "close");
        }
        for (Path file : Disk.filesIn(home)) {
            if (file.toString().contains(".doubtful")) {
                Files.delete(file);
            }
        }
        if (found < promises.committed
                || promises.journal == Journal.EMPTY
                || (promises.file == File.MISSING && promises.journal == Journal.NONE)) {
            generation++;
        }
        promises.witnessLost |= promises.file != File.WHOLE;
        promises.file = File.WHOLE;
        promises.committed = found;
        promises.synced = Math.min(promises.synced, found);
        promises.journalCut = false;
        if (promises.journal == Journal.EMPTY) {
            synced();
        }
    }

    private void follow(Cause cause) throws IOException {
        if (service != null) {
            // Every remedy begins with this, and the close may be all that it takes.
            stopService();
            return;
        }
        switch (cause) {
            case MAY_BE_TORN -> acceptOrRestore();
            case JOURNAL_DAMAGED, JOURNAL_GONE, JOURNAL_OF_ANOTHER_STORE -> giveUpJournal();
            case ONE_IS_OLDER, EMPTY_STORE_IN_THE_WAY -> {
                if (promises.journal == Journal.INTACT) {
                    Files.delete(store());
                    promises.file = File.MISSING;
                } else {
                    giveUpJournal();
                }
            }
            case LOCK_FILE_LOST -> {
                Disk.replace(store(), Files.readAllBytes(store()));
                promises.copied();
                promises.witnessLost = true;
            }
            default -> throw new AssertionError("No remedy for " + cause);
        }
    }

    private void giveUpJournal() throws IOException {
        chooseNewJournal();
        if (promises.file == File.MISSING) {
            restore();
        }
    }

    private void acceptOrRestore() throws IOException {
        if (promises.inFile == Promises.TORN) {
            Files.delete(store());
            restore();
        } else {
            assertThat(Store.accept(store())).isTrue();
            promises.startOverWith(promises.inFile);
            generation++;
        }
    }

    private void restore() {
        Store.restore(snapshot, store(), StoreOptions.defaults());
        promises.startOverWith(inSnapshot);
        generation++;
    }
}
