package io.manyword.storage.file;

import io.manyword.engine.keyed.Key;
import io.manyword.memory.FileIdentity;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.concurrent.TimeUnit;

/**
 * Where and when a store was last open for writing, as its own file records it. Only an opener that has found the file
 * whole writes this, and what it writes stays true however late it does so.
 */
public record Habitat(StoreFile file) {
    private static final int BOOT_ID = 0;
    private static final int BOOT_START = 8;
    private static final int UPTIME = 16;
    private static final int INODE = 24;
    private static final int PLACE = 32;
    private static final int LOCK_FILE = 40;
    private static final int JOURNAL = 48;
    private static final int WITNESS = 56;

    /** For each opener, once it is in the session and before it changes data. */
    public void record(Session session) throws IOException {
        Boot now = Boot.now();
        // One who cannot see the kernel's id leaves that of a fellow opener alone.
        if (now.id() != 0 || !session.isChanging()) {
            set(BOOT_ID, now.id());
        }
        recordClocks(now);
        set(INODE, file.region().identity().inode());
        set(PLACE, place());
        set(LOCK_FILE, lockFileStamp());
    }

    /** Keeps the record in step with a clock that has been set, or a machine that has slept. */
    public void followClocks() {
        Boot now = Boot.now();
        if (!boot().hasClocksOf(now)) {
            recordClocks(now);
        }
    }

    /**
     * Keeps the id of the witness that all of the session's openers have used, or zero if they have not all used one.
     *
     * @param id zero for an opener without a witness
     */
    void recordWitness(Session session, int id) {
        long ours = witnessWord(session, id);
        for (long seen = get(WITNESS); seen != ours; seen = get(WITNESS)) {
            long next = seen >>> Integer.SIZE == session.number() ? witnessWord(session, 0) : ours;
            if (file.region().compareAndSet(Geometry.HABITAT + WITNESS, seen, next)) {
                return;
            }
        }
    }

    /** Zero unless one witness has seen all of the session. */
    int witnessOf(Session session) {
        long word = get(WITNESS);
        return word >>> Integer.SIZE == session.number() ? (int) word : 0;
    }

    /** Whether the file has the name and the directory under which it was last opened for writing. */
    boolean isOfThisPlace() throws IOException {
        return get(PLACE) == place();
    }

    public void recordJournal(Path directory) throws IOException {
        set(JOURNAL, FileIdentity.of(directory).inode());
    }

    public boolean isOfJournal(Path directory) throws IOException {
        return get(JOURNAL) == FileIdentity.of(directory).inode();
    }

    /** The first release recorded no journal. */
    public boolean mayBeOfJournal(Path directory) throws IOException {
        return get(JOURNAL) == 0 || isOfJournal(directory);
    }

    public boolean isOfThisBoot() {
        Boot recorded = boot();
        return recorded.isSameAs(Boot.now());
    }

    /** The device is left out, since a new mount may change it. */
    public boolean isOfThisInode() {
        return get(INODE) == file.region().identity().inode();
    }

    /** Whether the file was last used under another of its names, which has other side files. */
    public boolean isOfAnotherLink() throws IOException {
        return isOfThisInode() && !isOfThisPlace() && (int) Files.getAttribute(file.path(), "unix:nlink") > 1;
    }

    /** False if the lock file was deleted, replaced, or written over by a copy of itself, or is on another device. */
    public boolean isOfThisLockFile() throws IOException {
        return get(LOCK_FILE) == lockFileStamp();
    }

    private static long witnessWord(Session session, int id) {
        return (long) session.number() << Integer.SIZE | Integer.toUnsignedLong(id);
    }

    private Boot boot() {
        return new Boot(get(BOOT_ID), get(BOOT_START), get(UPTIME));
    }

    private void recordClocks(Boot now) {
        set(BOOT_START, now.startMillis());
        set(UPTIME, now.uptimeMillis());
    }

    private long place() throws IOException {
        byte[] name = String.valueOf(file.path().getFileName()).getBytes(StandardCharsets.UTF_8);
        return Boot.hashOf(name)
                + FileIdentity.of(StoreDraft.directoryOf(file.path())).inode();
    }

    /** No copying tool can keep the time of an inode's last change. A volume's snapshot can, but not the device. */
    private long lockFileStamp() throws IOException {
        try {
            return ((FileTime) Files.getAttribute(file.lockPath(), "unix:ctime")).to(TimeUnit.NANOSECONDS)
                    + Key.mix(file.region().identity().device());
        } catch (NoSuchFileException deleted) {
            return -1;
        }
    }

    private long get(int word) {
        return file.region().getVolatile(Geometry.HABITAT + word);
    }

    private void set(int word, long value) {
        file.region().setVolatile(Geometry.HABITAT + word, value);
    }
}
