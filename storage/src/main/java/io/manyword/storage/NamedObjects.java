package io.manyword.storage;

import io.manyword.engine.rows.Attempt;
import io.manyword.memory.DamagedRegionException;
import io.manyword.storage.catalog.Catalog;
import io.manyword.storage.catalog.Definition;
import io.manyword.storage.catalog.Lineage;
import io.manyword.storage.catalog.ObjectKind;
import io.manyword.storage.errors.Misuse;
import io.manyword.storage.errors.StorageException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Holds what users ask for against the catalog: valid names, and the same definition as the object's creator. */
public final class NamedObjects {
    private static final int MAX_NAME_BYTES = 255;

    public final Switches switches;

    private final OpenStore store;
    private final Catalog catalog;

    NamedObjects(OpenStore store, Catalog catalog) {
        this.store = store;
        this.catalog = catalog;
        switches = new Switches(store, catalog);
    }

    /** Creates or joins the object. */
    public Catalog.Entry join(Definition asked, long bytes) {
        checkName(asked.name());
        Catalog.Entry entry = store.isReadOnly() ? existing(asked.kind(), asked.name()) : findOrCreate(asked, bytes);
        Definition stored = entry.definition();
        checkKind(stored, asked.kind());
        ObjectKind kind = store.contents.kinds.of(stored);
        if (!stored.layout().equals(asked.layout()) && !kind.hasHadLayout(stored, asked.layout())) {
            throw mismatch(
                    stored,
                    "has layout \"" + stored.layout() + "\"",
                    '"' + asked.layout() + '"',
                    "layout",
                    kind.layoutRemedy());
        }
        if (!kind.shownSize(stored).equals(kind.shownSize(asked)) && !kind.hasHadSize(stored, kind.shownSize(asked))) {
            throw mismatch(
                    stored,
                    "has " + kind.sizeName() + " " + kind.shownSize(stored),
                    kind.shownSize(asked),
                    kind.sizeName(),
                    kind.sizeRemedy());
        }
        return checked(entry);
    }

    /** Creates a part of another object, or returns the one that has its name, whatever its definition. */
    public Catalog.Entry joinPart(Definition asked) {
        return checked(findOrCreate(asked, store.contents.bytes(asked, 0)));
    }

    /** An object of a kind whose size follows from its definition, once it is fit for use. */
    public Catalog.Entry checked(Catalog.Entry entry) {
        if (entry.bytes() < store.contents.bytes(entry.definition(), entry.bytes()) && !catalog.isDropped(entry)) {
            throw new DamagedRegionException(
                    "a block too small for " + entry.definition().name(), entry.offset());
        }
        // On a replica that is the applier's work.
        if (store.role.mayWrite()) {
            store.durability.logDefinition(entry);
        }
        store.noteObjects();
        return entry;
    }

    public boolean drop(String name) {
        if (store.isReadOnly()) {
            throw Misuse.readOnly(store, "drop " + name);
        }
        while (true) {
            Catalog.Entry entry = find(name);
            if (entry == null || store.contents.isPart(entry)) {
                return false;
            }
            // A rename that has changed the flag by now is finished by the second look. A later one fails the drop's
            // CAS.
            long flag = catalog.flagOf(entry);
            Catalog.Entry named = find(name);
            if (named == null || named.id() != entry.id()) {
                continue;
            }
            // Listed first, since afterwards the name may be another object's.
            List<Catalog.Entry> parts = store.contents.partsOf(name);
            if (drop(entry, () -> catalog.dropIfStill(entry, flag))) {
                parts.forEach(this::drop);
                switches.abandonAnyOf(entry);
                return true;
            }
            Catalog.Entry successor = catalog.markerOf(entry);
            if (successor != null) {
                switches.make(successor, null);
            } else if (catalog.isMarkedDropped(entry)) {
                return false;
            }
        }
    }

    /** The object that has the name, once no switch is half done. Null if there is none. */
    public Catalog.@Nullable Entry find(String name) {
        Objects.requireNonNull(name, "name");
        switches.finishAll(null);
        return catalog.find(name);
    }

    /** The same for a caller that has a client, and null for a part of another object. */
    public Catalog.@Nullable Entry findWhole(String name, Attempt attempt) {
        Objects.requireNonNull(name, "name");
        switches.finishAll(attempt);
        Catalog.Entry entry = catalog.find(name);
        return entry == null || store.contents.isPart(entry) ? null : entry;
    }

    /** False if someone else was first. */
    public boolean drop(Catalog.Entry entry) {
        return drop(entry, () -> catalog.drop(entry));
    }

    private boolean drop(Catalog.Entry entry, BooleanSupplier mark) {
        boolean dropped = store.role.changingShape(() -> store.durability.drop(entry, mark));
        store.noteObjects();
        store.space.reclaim();
        return dropped;
    }

    public Catalog.Entry existing(String kind, String name) {
        Catalog.Entry entry = find(name);
        if (entry == null) {
            throw new NoSuchElementException(store + " has no " + kind + " named \"" + name + "\"."
                    + (store.isReadOnly() ? " It is open read-only, so none can be created." : " Create it first."));
        }
        checkKind(entry.definition(), kind);
        return entry;
    }

    private Catalog.Entry findOrCreate(Definition asked, long bytes) {
        Catalog.Entry found = find(asked.name());
        while (found == null || found.role() == Lineage.Role.RENAMES) {
            if (found != null) {
                switches.abandon(found, null);
            }
            found = store.role.changingShape(() -> {
                store.space.reclaim();
                Catalog.Entry entry = catalog.findOrCreate(asked, bytes);
                store.durability.logDefinition(entry);
                return entry;
            });
        }
        return found;
    }

    private void checkKind(Definition stored, String kind) {
        if (!stored.kind().equals(kind)) {
            throw mismatch(stored, "is a " + stored.kind(), "a " + kind, "kind", "");
        }
    }

    private StorageException mismatch(Definition stored, String fact, String asked, String aspect, String remedy) {
        return StorageException.mismatch(stored.name() + " in " + store + " " + fact + ", but " + asked
                + " was asked for. Use the stored " + aspect + ", or another name." + remedy);
    }

    public static void checkName(String name) {
        long bytes = Objects.requireNonNull(name, "name").getBytes(StandardCharsets.UTF_8).length;
        if (bytes == 0 || bytes > MAX_NAME_BYTES || name.codePoints().anyMatch(NamedObjects::isUnfit)) {
            throw new IllegalArgumentException("An object's name must have 1 to " + MAX_NAME_BYTES
                    + " bytes of UTF-8 and no control characters or lone surrogates.");
        }
    }

    private static boolean isUnfit(int codePoint) {
        return Character.isISOControl(codePoint) || Character.getType(codePoint) == Character.SURROGATE;
    }
}
