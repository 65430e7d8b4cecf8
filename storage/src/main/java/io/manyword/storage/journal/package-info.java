/**
 * The journal: a directory from which a store can be rebuilt after the machine has gone down.
 *
 * <p>The journal is one sequence of records, addressed by byte position and cut into segment files. A checkpoint is a
 * copy of all rows, taken while writers run; replaying the records from where it began makes it consistent.
 *
 * <p>Any process may be paused before any file operation and perform it an hour later, so none may do harm then.
 * Segments only ever receive bytes that are fixed by their position. Other files are written under a private name and
 * linked, which never replaces. Nothing is cut short: where the history must turn away from a torn end, a new
 * <em>era</em> begins, with segment files of its own.
 */
@NullMarked
package io.manyword.storage.journal;

import org.jspecify.annotations.NullMarked;
