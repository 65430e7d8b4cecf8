package io.manyword.jvm.life;

import static io.manyword.jvm.life.Site.succeed;
import static org.assertj.core.api.Assertions.assertThat;

import io.manyword.Store;
import io.manyword.StoreOptions;
import io.manyword.jvm.life.Promises.File;
import io.manyword.jvm.life.Promises.Journal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One store's random life. After each step a reader must find every promised commit or be told a true cause. It changes
 * nothing, so mishaps pile up until the next writer comes. Background syncs make runs of one seed differ a little.
 */
final class Life {
    /** Before this offset lie the header, the slots and the first rows. */
    private static final int BUSY_BYTES = 64 * Disk.PAGE;

    private interface Action {
        void run() throws IOException;
    }

    private record Step(String name, Action action) {}

    private record Backup(byte[] bytes, File kind, long began, long commits, int generation) {}

    private final long seed;
    private final boolean realProcesses;
    private final Random random;
    private final Site site;
    private final Promises promises;

    private @Nullable Backup backup;
    private boolean lockDeleted;
    /** What a power cut may leave of the store's pages, and of the journal. */
    private byte @Nullable [] storeOnDisk;

    private Disk.@Nullable Image journalOnDisk;
    private long syncedOnDisk;

    Life(Path directory, long seed, boolean realProcesses) throws IOException {
        this.seed = seed;
        this.realProcesses = realProcesses;
        random = new Random(new Random(seed).nextLong());
        site = new Site(directory, random);
        promises = site.promises;
    }

    /** Returns the causes of the refusals that it met. An even seed starts with a journal. */
    Set<Cause> live(int steps) throws IOException {
        try {
            if (seed % 2 == 0) {
                site.chooseNewJournal();
            }
            open();
            site.takeSnapshot(service());
            for (int i = 0; i < steps; i++) {
                List<Step> possible = site.service == null ? stepsAtRest() : stepsWhileRunning();
                take(possible.get(random.nextInt(possible.size())));
            }
            take(new Step("close", site::stopService));
            take(new Step("a tool commits", this::runTool));
            if (promises.file == File.WHOLE) {
                assertThat(Store.verify(site.store(), StoreOptions.defaults()))
                        .allMatch(problem -> problem.contains("Only change feeds need it"));
            }
            return site.causes;
        } catch (AssertionError | IOException | RuntimeException e) {
            throw new AssertionError(
                    "Seed " + seed + ":\n" + String.join("\n", site.story) + "\nfailed with " + promises + ": " + e, e);
        } finally {
            if (site.service != null) {
                site.service.kill(List.of());
            }
        }
    }

    private void take(Step step) throws IOException {
        site.story.add(step.name() + " (" + promises + ")");
        step.action().run();
        site.look();
    }

    private List<Step> stepsWhileRunning() {
        List<Step> steps = new ArrayList<>();
        offer(steps, 8, "commit", () -> commit(service()));
        offer(steps, promises.journal == Journal.NONE ? 0 : 3, "sync", this::sync);
        offer(steps, 3, "close", site::stopService);
        offer(steps, 3, "kill", this::kill);
        offer(steps, 2, "exit", this::exit);
        offer(steps, 2, "reboot", this::reboot);
        offer(steps, 2, "a tool commits", this::runTool);
        if (backup != null && backup.generation() == site.generation) {
            offer(steps, 3, "commit, kill and put the copy back", () -> {
                commit(service());
                kill();
                putBack();
            });
        }
        if (promises.file == File.WHOLE) {
            offer(steps, 3, "copy the file during use", this::backUpDuringUse);
            offer(steps, 1, "snapshot", () -> site.takeSnapshot(service()));
            offerDeletions(steps);
            offer(
                    steps,
                    realProcesses && promises.journal != Journal.LOST_A_FILE ? 8 : 0,
                    "kill amid commits",
                    this::killAmidCommits);
            if (promises.journal == Journal.INTACT) {
                offer(steps, promises.lockLost ? 0 : 1, "delete the file", this::deleteStore);
                offer(steps, 1, "delete the journal", this::deleteJournalDuringUse);
            }
        }
        return steps;
    }

    private List<Step> stepsAtRest() throws IOException {
        List<Step> steps = new ArrayList<>();
        offer(steps, 9, "open", this::open);
        offer(steps, 1, "a tool commits", this::runTool);
        offer(steps, 1, "reboot", this::reboot);
        offer(steps, 1, "rename the directory", () -> site.home = Files.move(site.home, site.newPath()));
        offer(steps, 3, "copy the directory, or move it to another file system", this::copyDirectory);
        offerDeletions(steps);
        offer(steps, promises.journal == Journal.INTACT ? 1 : 0, "delete the journal", this::deleteJournal);
        if (promises.file == File.MISSING) {
            offer(
                    steps,
                    promises.journal == Journal.INTACT ? 4 : 0,
                    "open without link or journal",
                    this::openCarelessly);
        } else {
            offer(steps, 1, "delete the file", this::deleteStore);
        }
        if (backup != null && backup.generation() == site.generation) {
            offer(steps, 6, "put the copy back", this::putBack);
        }
        if (promises.file == File.WHOLE) {
            offer(steps, 1, "rename the file", this::renameFile);
            offer(steps, 1, "take up or give up a journal", this::switchJournal);
            offer(
                    steps,
                    Disk.isMarkedInUse(site.store()) ? 0 : 2,
                    "copy the closed file",
                    () -> backUp(Files.readAllBytes(site.store()), File.OLDER, promises.committed, promises.committed));
        }
        return steps;
    }

    private void offerDeletions(List<Step> steps) {
        offer(steps, 1, "delete the lock file", () -> {
            Files.deleteIfExists(site.beside(".lock"));
            lockDeleted = true;
            promises.lockLost = true;
        });
        offer(steps, 1, "delete the witness", () -> {
            Files.deleteIfExists(site.beside(".witness"));
            promises.witnessLost = true;
        });
        offer(
                steps,
                promises.journal == Journal.NONE ? 0 : 1,
                "delete the link",
                () -> Files.deleteIfExists(site.link()));
        offer(
                steps,
                promises.journal == Journal.INTACT ? 2 : 0,
                "delete a file of the journal",
                this::deleteJournalFile);
    }

    private static void offer(List<Step> steps, int weight, String name, Action action) {
        steps.addAll(Collections.nCopies(weight, new Step(name, action)));
    }

    private Service service() {
        return Objects.requireNonNull(site.service);
    }

    private void open() throws IOException {
        boolean startsASession = !Disk.isMarkedInUse(site.store());
        Service writer = realProcesses ? new Service.Real() : new Service.StandIn();
        try {
            site.open(writer);
        } catch (AssertionError | RuntimeException e) {
            writer.kill(List.of());
            throw e;
        }
        site.service = writer;
        if (startsASession && (backup == null || random.nextBoolean())) {
            // With no older copy about, the side files are again as good as new.
            backup = null;
            lockDeleted = false;
            promises.witnessLost = false;
        }
        storeOnDisk = Files.readAllBytes(site.store());
        noteJournalOnDisk();
        commit(writer);
    }

    /** A second writer, if the service runs. */
    private void runTool() throws IOException {
        Service tool = new Service.StandIn();
        site.open(tool);
        commit(tool);
        site.close(tool);
        if (site.service == null) {
            storeOnDisk = null;
        }
        journalOnDisk = null;
    }

    /** Now and then enough for new segments and a checkpoint. */
    private void commit(Service writer) {
        int commits = 1 + random.nextInt(random.nextInt(8) == 0 ? 400 : 20);
        promises.committed += commits;
        assertThat(succeed(writer, "commit " + commits)).isEqualTo(promises.committed);
    }

    private void sync() throws IOException {
        succeed(service(), "sync");
        site.synced();
        noteJournalOnDisk();
    }

    private void noteJournalOnDisk() throws IOException {
        journalOnDisk = promises.journal == Journal.INTACT
                ? Disk.imagesOf(List.of(site.journal())).get(0)
                : null;
        syncedOnDisk = promises.synced;
    }

    private void kill() throws IOException {
        service().kill(site.directories());
        site.service = null;
        assertThat(Disk.isMarkedInUse(site.store())).isEqualTo(promises.file == File.WHOLE);
    }

    /** Commits that had not returned count from the moment that a reader has seen them. */
    private void killAmidCommits() throws IOException {
        promises.committed = succeed(service(), "race");
        kill();
        Service reader = new Service.StandIn();
        long found = succeed(reader, "read " + site.store());
        succeed(reader, "close");
        assertThat(found).isGreaterThanOrEqualTo(promises.committed);
        promises.committed = found;
    }

    private void exit() throws IOException {
        service().exit(site.directories());
        site.service = null;
        site.synced();
    }

    private void reboot() throws IOException {
        boolean running = site.service != null;
        if (running) {
            kill();
        }
        boolean hideBootId = random.nextBoolean();
        if (Files.exists(site.store())) {
            byte[] now = Files.readAllBytes(site.store());
            byte[] left = now;
            if (Disk.isMarkedInUse(site.store())) {
                promises.copied();
                promises.file = File.REBOOTED;
                if (running && storeOnDisk != null && random.nextInt(4) > 0) {
                    left = Disk.mix(storeOnDisk, now, random);
                    promises.inFile = Arrays.equals(left, now) ? promises.inFile : Promises.TORN;
                }
            }
            Disk.overwrite(site.store(), Disk.age(left, hideBootId));
        }
        if (running && journalOnDisk != null && syncedOnDisk == promises.synced && random.nextBoolean()) {
            journalOnDisk.putBackIn(site.journal());
            promises.journalCut = true;
        }
        if (random.nextBoolean() && Files.exists(site.beside(".witness"))) {
            Disk.overwrite(site.beside(".witness"), new byte[random.nextInt(3) * Disk.PAGE]);
        }
        if (backup != null) {
            File kind = backup.kind() == File.COPY ? File.REBOOTED : backup.kind();
            backup = new Backup(
                    Disk.age(backup.bytes(), hideBootId), kind, backup.began(), backup.commits(), backup.generation());
        }
    }

    /** As {@code cp} does it, from the start to the end, and perhaps with commits on the way. */
    private void backUpDuringUse() throws IOException {
        byte[] start = Files.readAllBytes(site.store());
        long began = promises.committed;
        if (random.nextBoolean()) {
            backUp(start, File.COPY, began, began);
            return;
        }
        commit(service());
        byte[] bytes = Files.readAllBytes(site.store());
        System.arraycopy(start, 0, bytes, 0, Disk.PAGE * random.nextInt(BUSY_BYTES / Disk.PAGE));
        backUp(bytes, File.COPY, began, Promises.TORN);
    }

    private void backUp(byte[] bytes, File kind, long began, long commits) {
        boolean sound = promises.journal == Journal.NONE || promises.journal == Journal.INTACT;
        backup = sound ? new Backup(bytes, kind, began, commits, site.generation) : null;
    }

    private void putBack() throws IOException {
        Backup copy = Objects.requireNonNull(backup);
        backup = null;
        if (Files.exists(site.store()) && random.nextInt(3) > 0) {
            Disk.overwrite(site.store(), copy.bytes());
        } else {
            Disk.replace(site.store(), copy.bytes());
        }
        // The copy lists its writers, and their lock file may have gone since.
        promises.lockLost |= promises.witnessLost || lockDeleted;
        promises.file = copy.kind();
        promises.inFile = copy.commits();
        promises.copyBegan = copy.began();
        if (copy.kind() == File.OLDER && promises.journal == Journal.NONE) {
            promises.startOverWith(copy.commits());
        }
    }

    /** The original stays only if the copy has a journal of its own, or needs none. */
    private void copyDirectory() throws IOException {
        Path original = site.home;
        boolean stays =
                (promises.journal == Journal.NONE || site.journal().startsWith(original)) && random.nextBoolean();
        site.home = site.newPath();
        Disk.copyTree(original, site.home);
        if (!stays) {
            Disk.deleteTree(original);
        }
        if (Disk.isMarkedInUse(site.store())) {
            promises.copied();
            // It may get the number of the inode that was in use, and then pass for that file.
            promises.lockLost = true;
        }
        promises.witnessLost = true;
    }

    /** The lock file and the witness stay under the old name, and may be found again. */
    private void renameFile() throws IOException {
        Path store = site.store();
        Path link = site.link();
        site.name = site.name.equals("s.mw") ? "t.mw" : "s.mw";
        Files.move(store, site.store());
        if (Files.isSymbolicLink(link)) {
            Files.move(link, site.link());
        }
        promises.lockLost = true;
        promises.witnessLost = true;
    }

    private void switchJournal() throws IOException {
        site.generation++;
        if (promises.journal == Journal.NONE) {
            site.chooseNewJournal();
        } else {
            Files.deleteIfExists(site.link());
            promises.journal = Journal.NONE;
        }
        runTool();
    }

    private void deleteStore() throws IOException {
        Files.delete(site.store());
        promises.file = File.MISSING;
        promises.witnessLost = true;
    }

    private void deleteJournalFile() throws IOException {
        List<Path> files = Disk.filesIn(site.journal());
        Path file = files.get((int) (random.nextDouble() * files.size()));
        site.story.add("    " + file.getFileName());
        Files.deleteIfExists(file);
        promises.journal = Journal.LOST_A_FILE;
        journalOnDisk = null;
    }

    /** It is moved first, so that a background sync cannot mend it half way. */
    private void deleteJournal() throws IOException {
        Files.move(site.journal(), site.newPath());
        promises.journal = Journal.EMPTY;
    }

    private void deleteJournalDuringUse() throws IOException {
        deleteJournal();
        promises.committed = succeed(service(), "commit 1");
        assertThat(site.trueCauseOf(service().ask("sync"), true)).isEqualTo(Cause.JOURNAL_GONE);
        assertThat(site.trueCauseOf(service().ask("close"), true)).isEqualTo(Cause.JOURNAL_GONE);
        service().kill(List.of());
        site.service = null;
    }

    /** As after a reboot that has emptied a tmpfs. */
    private void openCarelessly() throws IOException {
        Files.deleteIfExists(site.link());
        Service careless = new Service.StandIn();
        assertThat(succeed(careless, "open " + site.store())).isZero();
        succeed(careless, "close");
        promises.file = File.STRANGER;
        site.look();
        runTool();
    }
}
