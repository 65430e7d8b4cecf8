package io.manyword.storage.file;

import io.manyword.engine.heap.Heap;
import io.manyword.engine.keyed.Key;
import io.manyword.engine.rows.Mirror;
import io.manyword.engine.rows.Slots;
import io.manyword.memory.FilePermissions;
import io.manyword.memory.FileProblems;
import io.manyword.memory.RefusedFileException;
import io.manyword.memory.SideWords;
import java.io.IOException;
import java.nio.file.Path;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/**
 * A small side file that knows how far a session has got. A copy of the store that is written back over it has the same
 * inode and the same marks, and only this shows that it is older. It is never synced, so it speaks for one boot only.
 */
public final class Witness {
    /** What a witness says of a file that is marked as in use. */
    public enum Testimony {
        CONFIRMS,
        CONTRADICTS,
        /** It is missing, is another file's, or has not seen all of the session. */
        NONE
    }

    private static final int INODE = 0;
    private static final int SESSION = 8;
    private static final int OBJECTS = 16;
    private static final int ID = 24;
    private static final int MIRROR = 128;
    private static final long ENDED = 1L << 32;

    private final SideWords words;
    private final Mirror mirror;
    private final Heap heap;
    private final Slots slots;
    private final long session;

    private Witness(SideWords words, StoreFile file, Session session) {
        this.words = words;
        this.session = session.number();
        mirror = new Mirror(words, MIRROR, Key.mix(file.header().salt() + session.number()));
        heap = Geometry.heap(file.region(), file.header().limits());
        slots = Geometry.transactionSlots(file.region(), file.header().limits());
    }

    /**
     * For each opener, once it is in the session and before it changes data. Null if the disk has no room for it, or this
     * user may write the store but not its witness, as an access control list can have it.
     */
    public static @Nullable Witness join(StoreFile file, Session session) throws IOException {
        SideWords words = tryToMap(file);
        if (words == null) {
            new Habitat(file).recordWitness(session, 0);
            return null;
        }
        words.compareAndSet(ID, 0, ThreadLocalRandom.current().nextInt() | 1);
        words.setRelease(SESSION, session.number());
        words.setRelease(INODE, file.region().identity().inode());
        new Habitat(file).recordWitness(session, (int) words.getVolatile(ID));
        return new Witness(words, file, session);
    }

    /** It writes nothing, and writers may be running. */
    public static Testimony ask(StoreFile file, Session session) throws IOException {
        SideWords words = SideWords.forReading(pathOf(file), bytes(file));
        if (words == null
                || words.getVolatile(INODE) != file.region().identity().inode()) {
            return Testimony.NONE;
        }
        Habitat habitat = new Habitat(file);
        int id = habitat.witnessOf(session);
        boolean sawAll = id != 0 && id == (int) words.getVolatile(ID);
        long seen = words.getVolatile(SESSION);
        if (seen != session.number()) {
            // One that the session did not use is left over from before it, as when a store gets its old name back.
            boolean later = sawAll || seen == (session.number() | ENDED) || (id != 0 && habitat.isOfThisPlace());
            return later ? Testimony.CONTRADICTS : Testimony.NONE;
        }
        if (new Witness(words, file, session).isAhead()) {
            return Testimony.CONTRADICTS;
        }
        return sawAll ? Testimony.CONFIRMS : Testimony.NONE;
    }

    public Mirror mirror() {
        return mirror;
    }

    /** After an object has been created or dropped. */
    public void noteObjects() {
        mirror.note(OBJECTS, objectsStamp());
    }

    /** After the store has been marked clean. */
    public void noteEnd() {
        words.compareAndSet(SESSION, session, session | ENDED);
    }

    /** Whether the file has lost changes that were made to it, because an older copy was written over it. */
    public boolean isAhead() {
        return mirror.isAheadOf(slots) || mirror.isAhead(OBJECTS, this::objectsStamp);
    }

    private static @Nullable SideWords tryToMap(StoreFile file) throws IOException {
        try {
            return SideWords.forWriting(pathOf(file), bytes(file), FilePermissions.of(file.path()));
        } catch (IOException e) {
            if (e instanceof RefusedFileException
                    || FileProblems.isDenial(e)
                    || FileProblems.isOutOfSpace(e, StoreDraft.directoryOf(file.path()))) {
                return null;
            }
            throw e;
        }
    }

    private long objectsStamp() {
        return heap.top() + heap.eras.now() + slots.epoch();
    }

    private static int bytes(StoreFile file) {
        return MIRROR + Mirror.bytes(file.header().limits().slots());
    }

    private static Path pathOf(StoreFile file) {
        return file.path().resolveSibling(file.path().getFileName() + ".witness");
    }
}
