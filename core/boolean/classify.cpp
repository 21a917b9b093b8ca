#include "mortise/boolean/classify.h"

#include "mortise/boolean/reporter.h"
#include "mortise/jobs/parallel.h"
#include "mortise/math/disjoint_sets.h"

#include <algorithm>
#include <utility>

namespace mortise::kernel {
namespace {

/// Cuts up sheets and labels their cells: one probe for each connected part, and from there by
/// what changes across each edge.
class SheetCutter {
public:
    SheetCutter(const Solids& solids, Contacts& contacts, Reporter* reporter,
                const Progress& progress)
        : solids_(solids), contacts_(contacts), reporter_(reporter), progress_(progress),
          arrangement_(solids), probe_(solids) {}

    /// Gathers in arrays that are used again and again, so that the result takes no spare memory.
    CutSheets cut(Index first_sheet, Index end_sheet) {
        gathered_.sheets.clear();
        gathered_.points.clear();
        gathered_.edges.clear();
        for (Index sheet = first_sheet; sheet < end_sheet; ++sheet)
            cut(sheet, contacts_.cutters[sheet], gathered_);
        return gathered_.points.size() > 10'000 ? std::exchange(gathered_, {}) : gathered_;
    }

private:
    void cut(Index sheet, std::span<Index> cutters, CutSheets& result) {
        sheet_ = sheet;
        members_ = contacts_.members[sheet];
        const Index first = *std::ranges::min_element(
            members_, {}, [&](Index face) -> PlaneId { return solids_.plane(face).id; });
        const View view(solids_.geometry.filter(solids_.plane(first)));
        view_ = &view;
        std::ranges::sort(cutters);
        const auto end = std::unique(cutters.begin(), cutters.end());
        // Members that were joined by way of others are not cutters too.
        const auto last =
            std::remove_if(cutters.begin(), end, [&](Index face) { return is_member(face); });
        Observer* observer = reporter_ ? &reporter_->observer() : nullptr;
        if (observer) observer->gathered(members_);
        const std::uint64_t close_calls = Geometry::close_calls();
        arrangement_.build(view, members_, {cutters.begin(), last}, observer, progress_);
        const bool had_close_call = Geometry::close_calls() != close_calls;
        label_cells();
        collect(had_close_call, result);
    }

    bool is_member(Index face) const { return contacts_.sheet_of[face] == sheet_; }

    int members_entered(Index half_edge) const {
        int sum = 0;
        arrangement_.for_each_change(half_edge,
                                     [&](const Change& change) { sum += change.member; });
        return sum;
    }

    Index member_under_probe() const {
        Index least = no_index;
        for (const Index face : probe_.covering_faces())
            if (face < least && is_member(face)) least = face;
        return least;
    }

    void label_cells() {
        const std::size_t count = arrangement_.half_edge_count();
        seen_.assign(count, 0);
        sides_.assign(count, {});
        // Starting inside the sheet's faces finds most of what is outside them for nothing. Best is
        // a corner that nothing else meets, where doubles tell all that a probe needs to know.
        for (const auto& [inside, degree] :
             {std::pair(true, 2UL), std::pair(true, count), std::pair(false, count)})
            for (Index half_edge = 0; half_edge < count; ++half_edge) {
                if (seen_[half_edge] ||
                    arrangement_.degree(arrangement_.origin(half_edge)) > degree ||
                    (inside && members_entered(half_edge) <= 0))
                    continue;
                progress_.check();
                probe_.place(*view_, arrangement_.node(arrangement_.origin(half_edge)),
                             arrangement_.node(arrangement_.origin(half_edge ^ 1U)),
                             inside && members_.size() == 1 ? members_.front() : no_index);
                if (enter(half_edge, false)) walk(half_edge);
                spread_outside();
            }
    }

    /// Labels the loop that the probe stands beside. False if that is outside the sheet's faces.
    bool enter(Index start, bool has_crossed) {
        const Index face = member_under_probe();
        const CutSheets::Side side{face == no_index ? Label{0} : probe_.label(), face};
        Index half_edge = start;
        do {
            seen_[half_edge] = 1;
            sides_[half_edge] = side;
            half_edge = arrangement_.next(half_edge);
        } while (half_edge != start);
        if (face == no_index) outside_.push_back(start);
        if (face != no_index && reporter_) report_loop(start, has_crossed);
        return face != no_index;
    }

    [[gnu::cold]] void report_loop(Index start, bool has_crossed) {
        covering_ = probe_.covering_faces();
        std::erase_if(covering_, [&](Index face) { return !is_member(face); });
        std::ranges::sort(covering_);
        reporter_->report_loop(arrangement_, *view_, start, has_crossed, probe_, covering_);
    }

    void step_into(Index half_edge) {
        arrangement_.for_each_change(half_edge,
                                     [&](const Change& change) { probe_.cross(change); });
    }

    /// Depth first, with the probe going along.
    void walk(Index start) {
        path_.assign(1, {start, start});
        while (!path_.empty()) {
            auto& [entry, cursor] = path_.back();
            if (cursor == no_index) {
                if (path_.size() > 1) step_into(entry ^ 1U);
                path_.pop_back();
                continue;
            }
            const Index beyond = cursor ^ 1U;
            cursor = arrangement_.next(cursor);
            if (cursor == entry) cursor = no_index;
            if (seen_[beyond]) continue;
            step_into(beyond);
            if (enter(beyond, true))
                path_.push_back({beyond, beyond});
            else
                step_into(beyond ^ 1U);
        }
    }

    /// What borders the outside across an edge of no member is outside too.
    void spread_outside() {
        while (!outside_.empty()) {
            const Index start = outside_.back();
            outside_.pop_back();
            Index half_edge = start;
            do {
                seen_[half_edge] = 1;
                if (!seen_[half_edge ^ 1U] && members_entered(half_edge) == 0) {
                    seen_[half_edge ^ 1U] = 1;
                    outside_.push_back(half_edge ^ 1U);
                }
                half_edge = arrangement_.next(half_edge);
            } while (half_edge != start);
        }
    }

    bool is_in_kept_cell(Index isolated) {
        progress_.check();
        probe_.place(*view_, arrangement_.node(isolated),
                     arrangement_.node(arrangement_.origin(0)));
        return member_under_probe() != no_index && probe_.label() != 0;
    }

    void collect(bool had_close_call, CutSheets& result) {
        const auto is_kept = [&](Index half_edge) {
            return sides_[half_edge].label || sides_[half_edge + 1].label;
        };
        number_.assign(arrangement_.node_count(), no_index);
        bool any = false;
        for (Index half_edge = 0; half_edge < sides_.size(); half_edge += 2) {
            if (!is_kept(half_edge)) continue;
            number_[arrangement_.origin(half_edge)] = number_[arrangement_.origin(half_edge + 1)] =
                0;
            any = true;
        }
        if (!any) return;

        if (result.points.empty()) {
            result.points.reserve(number_.size());
            result.edges.reserve(sides_.size() / 2);
        }
        const auto first_point = static_cast<Index>(result.points.size());
        const auto first_edge = static_cast<Index>(result.edges.size());
        for (Index node = 0; node < number_.size(); ++node) {
            if (number_[node] == no_index &&
                !(arrangement_.degree(node) == 0 && is_in_kept_cell(node)))
                continue;
            number_[node] = result.points.size() - first_point;
            solids_.geometry.round(result.points.emplace_back(arrangement_.node(node)));
        }
        for (Index half_edge = 0; half_edge < sides_.size(); half_edge += 2)
            if (is_kept(half_edge))
                result.edges.push_back({number_[arrangement_.origin(half_edge)],
                                        number_[arrangement_.origin(half_edge + 1)],
                                        arrangement_.line_of(half_edge), sides_[half_edge],
                                        sides_[half_edge + 1]});
        result.sheets.push_back({*view_, first_point, static_cast<Index>(result.points.size()),
                                 first_edge, static_cast<Index>(result.edges.size()),
                                 had_close_call});
    }

    const Solids& solids_;
    Contacts& contacts_;
    Reporter* reporter_;
    const Progress& progress_;
    Arrangement arrangement_;
    Probe probe_;

    CutSheets gathered_;
    Index sheet_ = 0;
    std::span<const Index> members_;
    const View* view_ = nullptr;
    std::vector<std::uint8_t> seen_;
    std::vector<CutSheets::Side> sides_; // of each half-edge's cell
    std::vector<std::array<Index, 2>>
        path_; // the half-edge entered by, and the next to look across
    std::vector<Index> outside_, number_, covering_;
};

std::vector<CutSheets> cut_sheets(const Solids& solids, Contacts& contacts, Reporter* reporter,
                                  const Progress& progress) {
    // Batches of about equal work; a large sheet is one by itself.
    std::vector<Index> starts{0};
    std::size_t work = 0;
    for (Index sheet = 0; sheet < contacts.members.size(); ++sheet) {
        work += 4 * contacts.members[sheet].size() + contacts.cutters[sheet].size();
        if (work < 1500 && sheet + 1 < contacts.members.size()) continue;
        starts.push_back(sheet + 1);
        work = 0;
    }
    std::vector<CutSheets> batches(starts.size() - 1);
    std::vector<std::unique_ptr<SheetCutter>> cutters(batches.size() > 1 ? worker_count() : 1);
    for_each_chunk(batches.size(), reporter ? batches.size() : 1, [&](const Chunk& chunk) {
        auto& cutter = cutters[chunk.worker];
        if (!cutter) cutter = std::make_unique<SheetCutter>(solids, contacts, reporter, progress);
        for (std::size_t batch = chunk.begin; batch < chunk.end; ++batch)
            batches[batch] = cutter->cut(starts[batch], starts[batch + 1]);
    });
    return batches;
}

/// Faces that nothing touches and that hang together have one label, so one probe finds it.
void label_whole_faces(const Solids& solids, const Contacts& contacts, Index index, Probe& probe,
                       Reporter* reporter, std::vector<Label>& labels, const Progress& progress) {
    const Solid& solid = solids.list[index];
    const Index first = solid.first_face;
    const auto is_whole = [&](Index face) {
        return solids.is_candidate(face) && contacts.sheet_of[face] == no_index;
    };
    DisjointSets patches(solid.end_face - first);
    if (solid.may_cross_itself) {
        for (const auto& [a, b] : contacts.seams[index])
            if (is_whole(a) && is_whole(b)) patches.join(a - first, b - first);
    } else {
        std::vector<Index> face_at(solid.end_vertex - solid.first_vertex, no_index);
        for (Index face = first; face < solid.end_face; ++face) {
            if (!is_whole(face)) continue;
            for (const Index vertex : solids.corners(face))
                if (const Index other = std::exchange(face_at[vertex - solid.first_vertex], face);
                    other != no_index)
                    patches.join(other - first, face - first);
        }
    }

    for (Index face = first; face < solid.end_face; ++face) {
        if (reporter && !solids.is_candidate(face)) reporter->report_boxed(face);
        if (!is_whole(face)) continue;
        const Index leader = first + patches.find(face - first);
        labels[face] = labels[leader];
        if (leader != face) {
            if (reporter) reporter->report_follower(face, leader);
            continue;
        }
        progress.check();
        const PlaneFilter plane = solids.geometry.filter(solids.plane(face));
        const View view(plane);
        const bool faces_up = view.faces_up(plane);
        const auto corners = solids.corners(face);
        probe.place(view, solids.geometry.vertex(corners[faces_up ? 0 : 1]),
                    solids.geometry.vertex(corners[faces_up ? 1 : 0]), face);
        labels[face] = faces_up ? probe.label() : reversed(probe.label());
        if (reporter) reporter->report_leader(face, view, probe);
    }
}

} // namespace

Classification classify(const Solids& solids, Contacts contacts, Observer* observer,
                        const Progress& progress) {
    const auto reporter = observer ? std::make_unique<Reporter>(solids, *observer) : nullptr;
    Classification result{cut_sheets(solids, contacts, reporter.get(), progress),
                          std::vector<Label>(solids.face_count(), 0)};
    const std::size_t count = solids.list.size();
    const std::size_t chunk_size =
        observer ? count : std::max<std::size_t>(1, 20'000 * count / (solids.face_count() + 1));
    std::vector<std::unique_ptr<Probe>> probes(count > chunk_size ? worker_count() : 1);
    for_each_chunk(count, chunk_size, [&](const Chunk& chunk) {
        auto& probe = probes[chunk.worker];
        if (!probe) probe = std::make_unique<Probe>(solids);
        for (Index solid = chunk.begin; solid < chunk.end; ++solid) {
            progress.check();
            label_whole_faces(solids, contacts, solid, *probe, reporter.get(), result.whole,
                              progress);
        }
    });
    return result;
}

} // namespace mortise::kernel
