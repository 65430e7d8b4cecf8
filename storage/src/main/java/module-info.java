/** A store's files and their life. Internal to Manyword. */
// Its reader is compiled later; Agrona has no descriptor.
@SuppressWarnings({"module", "requires-automatic", "requires-transitive-automatic"})
module io.manyword.storage {
    requires transitive io.manyword.engine;
    requires transitive org.agrona;
    requires static transitive org.jspecify;

    exports io.manyword.storage to
            io.manyword;
    exports io.manyword.storage.catalog to
            io.manyword;
    exports io.manyword.storage.clients to
            io.manyword;
    exports io.manyword.storage.errors to
            io.manyword;
    exports io.manyword.storage.feed to
            io.manyword;
    exports io.manyword.storage.file to
            io.manyword;
    exports io.manyword.storage.journal to
            io.manyword;
    exports io.manyword.storage.opening to
            io.manyword;
    exports io.manyword.storage.space to
            io.manyword;
    exports io.manyword.storage.views to
            io.manyword;
    exports io.manyword.storage.recovery to
            io.manyword;
    exports io.manyword.storage.role to
            io.manyword;
}
