package io.manyword.storage.file;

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

    public void recordJournal(Path directory) throws IOException {
        set(JOURNAL, FileIdentity.of(directory).inode());
    }

    public boolean isOfJournal(Path directory) throws IOException {
        return get(JOURNAL) == FileIdentity.of(directory).inode();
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
        return isOfThisInode() && get(PLACE) != place() && (int) Files.getAttribute(file.path(), "unix:nlink") > 1;
    }

    /** False if the lock file was deleted, replaced, or written over by a copy of itself. */
    public boolean isOfThisLockFile() throws IOException {
        return get(LOCK_FILE) == lockFileStamp();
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

    /** No copying tool can keep the time of an inode's last change. */
    private long lockFileStamp() throws IOException {
        try {
            return ((FileTime) Files.getAttribute(file.lockPath(), "unix:ctime")).to(TimeUnit.NANOSECONDS);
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
