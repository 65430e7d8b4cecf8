/**
 * Values of any length, which lie outside the rows that own them.
 *
 * <p>An object's value space is divided into <em>chunks</em> of 32-byte <em>units</em>. A value is a chain of <em>pieces</em>,
 * each a run of units in one chunk. Which units are in use is kept in transactional rows, the <em>maps</em>, and the commit
 * that links or unlinks a value changes them too. So the maps match the rows after every commit, and a kill leaks nothing.
 *
 * <p>The bytes themselves pass through no commit. A client <em>leases</em> a chunk, and then it alone writes that chunk's free
 * units, until the commit that takes them is decided. A paused client therefore spoils nothing when it wakes, and holds back only
 * the free units of its chunks. A reader copies the bytes, and then checks that the owning row has not changed: the units cannot
 * have been freed, or written again, while the row still had that version.
 */
@NullMarked
package io.manyword.engine.values;

import org.jspecify.annotations.NullMarked;
