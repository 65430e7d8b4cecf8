package io.manyword.storage.opening;

import io.manyword.memory.ExistingFile;
import io.manyword.memory.LockFile;
import io.manyword.storage.catalog.StoreContents;
import io.manyword.storage.clients.ClientTable;
import io.manyword.storage.errors.StorageException;
import io.manyword.storage.file.Habitat;
import io.manyword.storage.file.Header;
import io.manyword.storage.file.JournalPointer;
import io.manyword.storage.file.NetworkFileSystems;
import io.manyword.storage.file.Session;
import io.manyword.storage.file.StoreDraft;
import io.manyword.storage.file.StoreFile;
import io.manyword.storage.file.UnusableFileException;
import io.manyword.storage.journal.Attachment;
import io.manyword.storage.journal.Era;
import io.manyword.storage.journal.Journal;
import io.manyword.storage.journal.StorePath;
import io.manyword.storage.recovery.Maintenance;
import io.manyword.storage.recovery.Recovery;
import io.manyword.storage.state.FileState;
import io.manyword.storage.state.Judge;
import io.manyword.storage.state.Refusals;
import io.manyword.storage.verify.Verifier;
import io.manyword.storage.views.FileViewSite;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.List;
import org.agrona.CloseHelper;
import org.jspecify.annotations.Nullable;

/** Gets from a path to an open store: creating, recovering or refusing it as its {@link FileState} demands. */
public final class StoreOpener {
    private final Path path;
    private Path realPath;
    private final OpenOptions options;
    private @Nullable JournalSite site;

    public StoreOpener(Path path, OpenOptions options) throws IOException {
        this.path = path;
        this.options = options;
        if (!options.allowsNetworkFileSystem()) {
            NetworkFileSystems.refuse(path);
        }
        realPath = realPathOf(path);
        site = JournalSite.of(realPath, options);
    }

    public Medium open() throws IOException {
        if (options.isReadOnly()) {
            copyUpOnOverlay();
        }
        while (true) {
            if (!options.isReadOnly() && site != null) {
                site.checkWritable();
            }
            if (!options.isReadOnly() && !Files.exists(path)) {
                createOrRecover();
            }
            StoreFile file = openFile();
            Medium medium = null;
            try {
                medium = tryToOpen(file);
            } finally {
                if (medium == null) {
                    CloseHelper.quietClose(file);
                }
            }
            if (medium != null) {
                return medium;
            }
            realPath = realPathOf(path);
            site = JournalSite.of(realPath, options);
        }
    }

    public List<String> verify() throws IOException {
        try (StoreFile file = StoreFile.open(path, true, false)) {
            List<String> problems = new ArrayList<>();
            boolean whole = judge(file).state().isWhole();
            if (!whole) {
                problems.add(
                        "the file was in use when its machine went down or when it was copied, so a transaction may be torn");
            }
            Verifier verifier = new Verifier(file, options.kinds());
            problems.addAll(verifier.checkStructure());
            if (site != null) {
                problems.addAll(
                        whole
                                ? verifier.checkAgainstJournal(site.directory())
                                : Verifier.checkJournal(site.directory()));
            }
            return problems;
        } catch (UnusableFileException e) {
            return List.of("the file " + e.getMessage());
        }
    }

    private static Path realPathOf(Path path) throws IOException {
        return Files.exists(path)
                ? path.toRealPath()
                : StoreDraft.directoryOf(path).toRealPath().resolve(String.valueOf(path.getFileName()));
    }

    /** Null if the path must be looked at again. */
    private @Nullable Medium tryToOpen(StoreFile file) throws IOException {
        StoreContents contents = new StoreContents(file, options.kinds());
        if (!options.isReadOnly() && new Habitat(file).isOfAnotherLink()) {
            throw Refusals.secondLink(path);
        }
        Judge.Verdict verdict = judge(file);
        if (!verdict.state().isWhole()) {
            if (file.isStillAtItsPath()) {
                recoverOrRefuse(file, contents, verdict.state());
            }
            return null;
        }
        file.checkWhole();
        options.checkSatisfiedBy(path.toString(), contents.slots.rowLimits.current());
        if (site != null) {
            site.checkNoStrangerIsInTheWay(contents);
        }
        if (options.isReadOnly()) {
            return openReadOnly(file, contents);
        }
        if (file.isPacked()) {
            Maintenance.unpack(file, options.kinds());
            return null;
        }
        if (verdict.state() == FileState.HELD_BY_FORMAT_1) {
            throw Refusals.heldByFormat1(
                    path, LockFile.isAnyHeld(file.lockPath(), ClientTable.locksOfOpeners(file.region())));
        }
        return new WritableOpening(path.toString(), file, site, options).open(verdict);
    }

    private Judge.Verdict judge(StoreFile file) throws IOException {
        Attachment journal = site == null ? null : site.attachment(new StoreContents(file, options.kinds()));
        return new Judge(file, options.kinds(), journal).verdict();
    }

    private StoreFile openFile() throws IOException {
        try {
            return StoreFile.open(path, options.isReadOnly(), options.preTouches());
        } catch (UnusableFileException e) {
            Era era = site == null ? null : site.newestEra();
            if (site != null
                    && era != null
                    && StorePath.of(site.directory(), era).equals(realPath.toString())) {
                throw StorageException.invalid(path + " " + e.getMessage()
                        + " Or move it away, and an open for writing recovers the store from its journal in "
                        + site.directory() + ".");
            }
            throw e;
        }
    }

    private void createOrRecover() throws IOException {
        if (site != null && site.newestEra() != null) {
            new Recovery(realPath, null, site.directory(), options.kinds()).run();
        } else if (site != null && !site.isNamed()) {
            throw Refusals.lostWithItsJournal(path, site.directory(), JournalPointer.link(realPath));
        } else if (options.mayCreate()) {
            StoreDraft.createIfAbsent(path, new Header(options.limitsOfNewStore(), new SecureRandom().nextLong()));
        }
    }

    private void recoverOrRefuse(StoreFile file, StoreContents contents, FileState state) throws IOException {
        if (state == FileState.DISPLACING) {
            throw Refusals.displacing(path);
        }
        Era era = site == null ? null : site.newestEra();
        long lineage = contents.journalState.lineage();
        if (site == null || era == null || era.lineage() != lineage) {
            throw Refusals.doubtful(path, lineage != 0);
        }
        if (options.isReadOnly()) {
            throw Refusals.needsRecovery(path);
        }
        new Recovery(realPath, file, site.directory(), options.kinds()).run();
    }

    private Medium openReadOnly(StoreFile file, StoreContents contents) {
        Journal journal =
                site == null || contents.journalState.era() == 0 || (!site.isNamed() && site.newestEra() == null)
                        ? null
                        : site.attachment(contents).join();
        String name = path.toString();
        FileWatch watch = new FileWatch(name, file, false);
        return new Medium(
                name,
                file.header(),
                file.region(),
                0,
                null,
                new FileViewSite(file),
                journal,
                null,
                watch,
                watch.endingWith(file::close));
    }

    /**
     * Opening the file for writing makes an overlay copy it up now, so that this reader maps what later writers will
     * change. A snapshot is spared the copy, and so is a reader without that permission; the watch looks after those.
     */
    private void copyUpOnOverlay() {
        if (Files.isRegularFile(realPath)
                && !realPath.toString().endsWith(".lock")
                && FileWatch.isOnOverlay(realPath)) {
            try {
                if (!Session.readFrom(realPath).isSealed()) {
                    ExistingFile.forWriting(realPath).close();
                }
            } catch (IOException e) {
                System.getLogger("io.manyword").log(System.Logger.Level.DEBUG, "Could not copy up " + path, e);
            }
        }
    }
}
