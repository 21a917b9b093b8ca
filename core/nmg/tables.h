#pragma once

#include "mortise/math/types.h"
#include "mortise/nmg/boundary.h"

#include <compare>
#include <cstddef>
#include <vector>

namespace mortise::nmg {

/// A handle on an element of a Model. Indices survive reallocation and copying; pointers would
/// not. The default one stands for no element.
template <class Tag> struct Id {
    Index index = no_index;

    explicit operator bool() const { return index != no_index; }
    auto operator<=>(const Id&) const = default;
};

using RegionId = Id<struct RegionTag>;
using ShellId = Id<struct ShellTag>;
using FaceId = Id<struct FaceTag>;
using FaceUseId = Id<struct FaceUseTag>;
using LoopId = Id<struct LoopTag>;
using LoopUseId = Id<struct LoopUseTag>;
using EdgeId = Id<struct EdgeTag>;
using EdgeUseId = Id<struct EdgeUseTag>;
using VertexId = Id<struct VertexTag>;
using VertexUseId = Id<struct VertexUseTag>;

/// Whether a loop adds area to its face or takes it away. Cracks and vertex loops inside a face
/// are holes without area.
enum class LoopRole : std::uint8_t { outline, hole };

/// A flat array of records; as a range, the handles of the live ones. A slot is never used twice,
/// so the handle of a killed element cannot come to mean another.
template <class Handle, class Record> class Table {
public:
    class Iterator {
    public:
        using value_type = Handle;
        using difference_type = std::ptrdiff_t;

        Iterator() = default;
        Iterator(const Table& table, Index from) : table_(&table) { seek(from); }

        Handle operator*() const { return at_; }
        Iterator& operator++() {
            seek(at_.index + 1);
            return *this;
        }
        Iterator operator++(int) {
            const Iterator before = *this;
            ++*this;
            return before;
        }
        bool operator==(const Iterator& other) const { return at_ == other.at_; }

    private:
        void seek(Index index) {
            while (index < table_->slots() && !table_->alive_[index]) ++index;
            at_ = index < table_->slots() ? Handle{index} : Handle{};
        }

        const Table* table_ = nullptr;
        Handle at_;
    };

    Iterator begin() const { return {*this, 0}; }
    Iterator end() const { return {}; }
    Index size() const { return size_; }
    bool empty() const { return size_ == 0; }
    /// One more than the highest index so far: the length for an array of data about each element.
    Index slots() const { return static_cast<Index>(records_.size()); }
    bool contains(Handle id) const { return id.index < slots() && alive_[id.index]; }

    const Record& operator[](Handle id) const { return records_[id.index]; }
    Record& operator[](Handle id) { return records_[id.index]; }

    void reserve(std::size_t count) { records_.reserve(count); }
    Handle add(const Record& record = {}) {
        records_.push_back(record);
        alive_.push_back(true);
        ++size_;
        return {slots() - 1};
    }
    void remove(Handle id) {
        alive_[id.index] = false;
        --size_;
    }

    bool operator==(const Table&) const = default;

private:
    std::vector<Record> records_;
    std::vector<bool> alive_;
    Index size_ = 0;
};

/// An element's place in the circular list that its owner keeps.
template <class Handle> struct Links {
    Handle next;
    Handle previous;

    bool operator==(const Links&) const = default;
};

struct RegionRecord {
    ShellId first_shell;

    bool operator==(const RegionRecord&) const = default;
};

struct ShellRecord {
    RegionId region;
    Links<ShellId> links;
    FaceId first_face;
    LoopId first_wire_loop;
    EdgeUseId first_wire_edge;

    bool operator==(const ShellRecord&) const = default;
};

struct FaceRecord {
    ShellId shell;
    Links<FaceId> links;
    LoopId first_loop;
    FaceOrigin origin;
    Vec3 normal = Vec3::UnitZ();
    double offset = 0;
    bool lone = false;

    bool operator==(const FaceRecord&) const = default;
};

struct LoopRecord {
    FaceId face;
    ShellId shell; ///< of a wire loop only
    Links<LoopId> links;
    EdgeUseId first_use; ///< on the front
    LoopRole role = LoopRole::outline;

    bool operator==(const LoopRecord&) const = default;
};

struct EdgeRecord {
    EdgeUseId first_use;

    bool operator==(const EdgeRecord&) const = default;
};

/// Mates lie side by side, at 2k and 2k + 1. No link to the previous use is needed, since the
/// mates' `next` runs the other way.
struct EdgeUseRecord {
    EdgeId edge; ///< none in a vertex loop, where the record only ties the vertex use to its loop
    EdgeUseId radial;
    EdgeUseId next; ///< around the loop, or among the shell's wire edges
    LoopUseId loop_use;
    ShellId shell; ///< of a wire edge only

    bool operator==(const EdgeUseRecord&) const = default;
};

struct VertexRecord {
    Vec3 position = Vec3::Zero();
    VertexUseId first_use;

    bool operator==(const VertexRecord&) const = default;
};

/// Has the index of the edge use that starts at it.
struct VertexUseRecord {
    VertexId vertex;
    Links<VertexUseId> links;

    bool operator==(const VertexUseRecord&) const = default;
};

/// All that a Model stores. Face and loop k have the uses 2k (front) and 2k + 1 (back), which need
/// no records of their own.
struct Tables {
    Table<RegionId, RegionRecord> regions;
    Table<ShellId, ShellRecord> shells;
    Table<FaceId, FaceRecord> faces;
    Table<LoopId, LoopRecord> loops;
    Table<EdgeId, EdgeRecord> edges;
    Table<EdgeUseId, EdgeUseRecord> edge_uses;
    Table<VertexId, VertexRecord> vertices;
    Table<VertexUseId, VertexUseRecord> vertex_uses;

    bool operator==(const Tables&) const = default;
};

} // namespace mortise::nmg
