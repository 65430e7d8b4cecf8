package io.manyword.storage.catalog;

import io.manyword.engine.heap.Heap;
import io.manyword.engine.heap.Pin;
import io.manyword.engine.rows.RowAddress;
import io.manyword.memory.DamagedRegionException;
import io.manyword.memory.Region;
import io.manyword.storage.catalog.Lineage.Role;
import io.manyword.storage.catalog.Successions.State;
import java.lang.invoke.VarHandle;
import java.util.AbstractList;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListSet;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * The store's named objects. An entry never changes, so an object that is cleared, altered or renamed gets a further entry, a
 * <em>succession</em>. An entry has at most one succession that is not settled.
 */
public final class Catalog {
    static final int MAX_OBJECTS = RowAddress.MAX_OBJECTS;

    /** Rare branches. */
    public enum Branch {
        JOINED_DRAFT,
        DISCARDED_DRAFT,
        LOST_PUBLICATION
    }

    /**
     * A published object, whose data block was all zeros at first. Ids count from zero in the order of publication.
     *
     * @param offset where its data lies, until it is dropped; another object may lie there afterwards
     * @param place where the entry itself lies, for good
     * @param flag where its {@link Flag} lies, which is never reused
     */
    public record Entry(int id, Definition definition, long offset, long bytes, long place, long flag) {
        public Role role() {
            return definition.lineage().role();
        }

        /** The id of the entry that its role refers to. */
        public int subject() {
            return definition.lineage().subject();
        }

        public Entry with(Definition other) {
            return new Entry(id, other, offset, bytes, place, flag);
        }
    }

    public final Lives lives;
    public final Successions successions;

    private final Region region;
    private final Heap heap;
    private final EntryList list;
    /** These four leave out the entries that are freed, so that the dead cost neither time nor memory. */
    private final Map<Integer, Entry> byId = new ConcurrentHashMap<>();

    private final Set<Long> places = ConcurrentHashMap.newKeySet();
    private final IdGroups<String> byName = new IdGroups<>();
    private final IdGroups<Integer> successionsBySubject = new IdGroups<>();

    /** At least the successions that are not settled. */
    private final Set<Integer> open = new ConcurrentSkipListSet<>();

    public Catalog(Region region, Heap heap) {
        this.region = region;
        this.heap = heap;
        lives = new Lives(region, heap.eras);
        list = new EntryList(region, heap, lives, this::learn, places::contains);
        heap.eras.learnDeathsFrom(id -> lives.death(list.placeOf(id)) != 0);
        successions = new Successions(region, heap, this);
    }

    /** The object that has the name now, as {@link #standingAlone} gives it. Null if there is none. */
    public @Nullable Entry find(String name) {
        list.readPublished();
        for (int id : byName.newestFirst(name)) {
            Entry holder = entry(id);
            if (!holder.role().isSuccession() || successions.state(holder) == State.DONE) {
                Entry object = asOf(holder.role() == Role.RENAMES ? subjectOf(holder) : holder, Long.MAX_VALUE);
                Entry named = standingAlone(object);
                return !isMarkedDropped(object) && named.definition().key().equals(name) ? named : null;
            }
        }
        return null;
    }

    /** Every entry that was ever published, by id. It reads each freed one from the file when it is asked for it. */
    public List<Entry> entries() {
        int count = count();
        return new AbstractList<>() {
            @Override
            public Entry get(int id) {
                return entry(Objects.checkIndex(id, count));
            }

            @Override
            public int size() {
                return count;
            }
        };
    }

    /** Those whose blocks have not been freed, by id. */
    public List<Entry> unfreedEntries() {
        int count = count();
        List<Entry> unfreed = new ArrayList<>();
        for (Entry entry : byId.values()) {
            if (lives.isFreed(entry.place())) {
                forget(entry);
            } else if (entry.id() < count) {
                unfreed.add(entry);
            }
        }
        unfreed.sort(Comparator.comparingInt(Entry::id));
        return unfreed;
    }

    /** For a reader that holds nothing: its result, unless the object has died, so that it may have read another's blocks. */
    public <T> T readUnlessDead(Entry entry, Supplier<T> reader, T otherwise) {
        try {
            T result = reader.get();
            return hasDied(entry) ? otherwise : result;
        } catch (RuntimeException e) {
            if (hasDied(entry)) {
                return otherwise;
            }
            throw e;
        }
    }

    /** Whether its blocks may have been freed. If not, all that was read from them before the call is its own. */
    public boolean hasDied(Entry entry) {
        VarHandle.acquireFence();
        return lives.death(entry.place()) != 0;
    }

    /** As {@link EntryList#discardAbandonedDrafts}, in an opener that may write. */
    public void discardAbandonedDrafts() {
        list.discardAbandonedDrafts();
    }

    /** The cell from which all of an object's blocks hang. */
    public static long dataCell(Entry entry) {
        return EntryList.dataCell(entry.place());
    }

    /** Whether it is dropped, and look-ups no longer need it. They need every rename, and the parts of a pending successor. */
    public boolean mayBeFreed(Entry entry) {
        return entry.role() != Role.RENAMES
                && isDropped(entry)
                && !(entry.role() == Role.PART && isPending(entry) && !isDropped(subjectOf(entry)));
    }

    /** The objects that users have now, and their parts, each as {@link #standingAlone} gives it. A part follows its owner. */
    public List<Entry> liveEntries() {
        while (true) {
            long switches = successions.count();
            List<Entry> live = unfreedEntries().stream()
                    .filter(entry -> !isPending(entry) && !isDropped(entry))
                    .map(this::standingAlone)
                    .toList();
            if (successions.count() == switches) {
                return live;
            }
        }
    }

    /** How many entries were ever published. */
    public int count() {
        return list.readPublished().count();
    }

    /** The id must be below a {@link #count}. */
    public Entry entry(int id) {
        Entry known = byId.get(id);
        return known != null ? known : list.read(list.placeOf(id), id);
    }

    public Entry subjectOf(Entry entry) {
        return entry(entry.subject());
    }

    /** Whether nobody will use its data again: it is dropped, replaced or abandoned, or its owner is. A rename has none. */
    public boolean isDropped(Entry entry) {
        if (hasDied(entry)) {
            return true;
        }
        Entry published = entry(entry.id());
        Entry marker = markerOf(entry);
        return isMarkedDropped(entry)
                || (marker != null && successions.state(marker) == State.DONE)
                || switch (published.role()) {
                    case NONE -> false;
                    case PART -> isDropped(subjectOf(published));
                    case CLEARS, ALTERS -> successions.state(published) == State.ABANDONED;
                    case RENAMES -> true;
                };
    }

    /** Whether {@link #drop} has marked this very entry. */
    public boolean isMarkedDropped(Entry entry) {
        return flagOf(entry) == Flag.DROPPED;
    }

    public long flagOf(Entry entry) {
        return region.getVolatile(entry.flag());
    }

    /** Whether it is a succession that has not taken effect, or a part of one. */
    public boolean isPending(Entry entry) {
        return since(entry) == Long.MAX_VALUE;
    }

    /** The {@link Successions#count} from which the entry, or its owner, holds its object. */
    public long since(Entry entry) {
        Entry published = entry(entry.id());
        if (published.role() == Role.PART) {
            return since(subjectOf(published));
        }
        return published.role().isSuccession() ? successions.number(published) : 0;
    }

    /** The entry that held the same object after so many switches. It may be an earlier one or a later one. */
    public Entry asOf(Entry entry, long switches) {
        Entry holder = entry(entry.id());
        while (holder.role().replaces() && since(holder) > switches) {
            holder = subjectOf(holder);
        }
        while (true) {
            Entry next = markerOf(holder);
            long since = next == null ? Long.MAX_VALUE : since(next);
            if (next == null || since == Long.MAX_VALUE || since > switches) {
                return holder;
            }
            holder = next;
        }
    }

    /** The entry under the name that it has now, with a definition that refers to no other entry than a part's owner. */
    public Entry standingAlone(Entry entry) {
        Entry published = entry(entry.id());
        Definition definition = published.definition();
        if (published.role() == Role.PART) {
            return published.with(definition.asPartOf(standingAlone(subjectOf(published))));
        }
        list.readPublished();
        for (Entry succession : successionsOf(published)) {
            if (succession.role() == Role.RENAMES && successions.state(succession) == State.DONE) {
                definition = succession.definition();
                break;
            }
        }
        return published.with(definition.as(Role.NONE, 0));
    }

    /** The successions of this very entry, the newest first. Those that are freed may be missing. */
    public List<Entry> successionsOf(Entry subject) {
        return successionsBySubject.newestFirst(subject.id()).stream()
                .map(this::entry)
                .toList();
    }

    /** The entries that have had the name of that definition, the newest first. */
    public List<Entry> namesakesOf(Definition definition) {
        list.readPublished();
        return byName.newestFirst(definition.key()).stream().map(this::entry).toList();
    }

    /** The successions that were not settled a moment ago, oldest first. */
    public List<Entry> openSuccessions() {
        list.readPublished();
        open.removeIf(id -> successions.state(entry(id)).isSettled());
        return open.stream().map(this::entry).toList();
    }

    /** The successions whose {@link Switch} has begun and has not ended. */
    public List<Entry> halfSwitched() {
        return openSuccessions().stream()
                .filter(entry ->
                        successions.state(entry).isHalfDone() || flagOf(subjectOf(entry)) == Flag.markOf(entry))
                .toList();
    }

    /** How many switches have taken effect, or -1 while one is under way. */
    public long settledSwitches() {
        long before = successions.count();
        return halfSwitched().isEmpty() && successions.count() == before ? before : -1;
    }

    /** The successor that the entry's flag names, whatever its state. */
    public @Nullable Entry markerOf(Entry entry) {
        long flag = flagOf(entry);
        long id = Flag.idIn(flag);
        if (flag == 0 || flag == Flag.DROPPED || (Flag.isInUse(flag) && id < count())) {
            return null;
        }
        Entry marker = Flag.isReplaced(flag) && id < count() ? entry((int) id) : null;
        if (marker == null || !marker.role().replaces() || marker.subject() != entry.id()) {
            throw new DamagedRegionException(
                    "a broken flag of " + entry.definition().name(), entry.flag());
        }
        return marker;
    }

    /** False if someone else was first, or a successor has marked the entry. */
    public boolean drop(Entry entry) {
        for (long seen = flagOf(entry); Flag.isInUse(seen); seen = flagOf(entry)) {
            if (dropIfStill(entry, seen)) {
                return true;
            }
        }
        return false;
    }

    /** The same, but false too if a rename has begun since {@link #flagOf} gave that flag. */
    public boolean dropIfStill(Entry entry, long flag) {
        return Flag.isInUse(flag) && region.compareAndSet(entry.flag(), flag, Flag.DROPPED);
    }

    /**
     * Returns the object of that name, which has another definition if someone else created it first. It returns a rename
     * instead, if that is about to give the name to another object. Settle that, and ask again.
     */
    public Entry findOrCreate(Definition definition, long dataBytes) {
        while (true) {
            EntryList.End last = list.readPublished();
            Entry namesake = holderOf(definition.key());
            if (namesake != null) {
                return namesake;
            }
            publish(last, definition, dataBytes);
        }
    }

    /** Returns a successor's part of that name, dropped or not, and creates it if there is none. Null once that is too late. */
    public @Nullable Entry firstOrCreate(Definition definition, long dataBytes) {
        while (true) {
            EntryList.End last = list.readPublished();
            Integer first = byName.newestFirst(definition.key()).pollLast();
            // Asked second: after the switch, users drop and create parts of that name.
            if (!successions.state(entry(definition.lineage().subject())).isUndecided()) {
                return null;
            }
            if (first != null) {
                return entry(first);
            }
            publish(last, definition, dataBytes);
        }
    }

    /**
     * Publishes a succession, unless something is in the way. Then it returns that: the subject's open succession, or what has
     * the name that a rename wants, as {@link #findOrCreate} gives it.
     *
     * @param subject as {@link #standingAlone} gave it
     * @return null if the subject is no longer that
     */
    public @Nullable Entry propose(Entry subject, Definition succession, long dataBytes) {
        while (true) {
            EntryList.End last = list.readPublished();
            Entry rival = lastSuccessionOf(subject);
            if (rival != null && !successions.state(rival).isSettled()) {
                return rival;
            }
            if (isDropped(subject) || !standingAlone(subject).definition().equals(subject.definition())) {
                return null;
            }
            Entry namesake = succession.lineage().role() == Role.RENAMES ? holderOf(succession.key()) : null;
            if (namesake != null) {
                return namesake;
            }
            if (publish(last, succession, dataBytes)) {
                return entry(last.count());
            }
        }
    }

    /** Gives the next id to an entry that a journal record defines, whatever its name. Nobody else may be changing the catalog. */
    public Entry append(Definition definition, long dataBytes) {
        EntryList.End last = list.readPublished();
        EntryList.checkRoom(last);
        try (Pin pin = heap.pin()) {
            long draft = list.draft(last, pin, definition, true, dataBytes);
            if (definition.lineage().role().isSuccession()) {
                successions.markReplayed(draft);
            }
            list.publish(last, draft);
        }
        list.readPublished();
        return entry(last.count());
    }

    /** True if the subject's flag names this succession afterwards. */
    boolean mark(Entry succession) {
        Entry subject = subjectOf(succession);
        long seen = flagOf(subject);
        if (Flag.isInUse(seen) && Flag.idIn(seen) < succession.id()) {
            region.compareAndSet(subject.flag(), seen, Flag.markOf(succession));
        }
        return flagOf(subject) == Flag.markOf(succession);
    }

    /** Only for an abandoned successor. */
    void unmarkReplaced(Entry successor) {
        region.compareAndSet(subjectOf(successor).flag(), Flag.markOf(successor), Flag.inUseAfter(successor));
    }

    private @Nullable Entry lastSuccessionOf(Entry subject) {
        int id = successionsBySubject.newest(subject.id());
        return id < 0 ? null : entry(id);
    }

    /** The rename is asked for first, since once it is done the object has the name. */
    private @Nullable Entry holderOf(String name) {
        int newest = byName.newest(name);
        boolean awaited = newest >= 0
                && entry(newest).role() == Role.RENAMES
                && !successions.state(entry(newest)).isSettled();
        return awaited ? entry(newest) : find(name);
    }

    private boolean publish(EntryList.End last, Definition definition, long dataBytes) {
        EntryList.checkRoom(last);
        try (Pin pin = heap.pin()) {
            long draft = list.draft(last, pin, definition, false, dataBytes);
            if (draft == 0) {
                return false;
            }
            list.publish(last, draft);
            return count() > last.count() && entry(last.count()).place() == draft;
        }
    }

    private void forget(Entry entry) {
        byId.remove(entry.id());
        places.remove(entry.place());
        byName.remove(entry.definition().key(), entry.id());
        successionsBySubject.remove(entry.subject(), entry.id());
    }

    private void learn(Entry entry) {
        places.add(entry.place());
        byName.add(entry.definition().key(), entry.id());
        if (entry.role().isSuccession()) {
            successionsBySubject.add(entry.subject(), entry.id());
            open.add(entry.id());
        }
        byId.putIfAbsent(entry.id(), entry);
    }
}
