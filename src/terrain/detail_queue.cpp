#include "terrain/detail_queue.h"

#include <algorithm>
#include <utility>

namespace karst {
namespace {

/// Past this backlog, a host that takes maps more slowly than they are made stops the work.
constexpr std::size_t kMostMapsWaiting = 64;

/// Tells whether the edits since a map was made change it. Most maps share their field.
class EditsSince {
public:
    explicit EditsSince(const Field& now) : now_(now) {}

    bool outdate(const DetailSource& source) {
        const FieldView& then = view_of(source.field);
        if (&then == &view_of(now_)) return false;
        auto known = differences_.find(&then);
        if (known == differences_.end()) {
            const Difference edits(then.edits, view_of(now_).edits);
            known = differences_.emplace(&then, std::pair(source.field, edits)).first;
        }
        return known->second.second.affects(source.footprint.box, source.footprint.largest_sample);
    }

private:
    const Field& now_;
    /// The field is held so that its address stays its own.
    std::map<const FieldView*, std::pair<Field, Difference>> differences_;
};

}  // namespace

void DetailJob::advance() {
    if (!bake) {
        const Mesh& mesh = *source.mesh;
        const Mesh resolved =
            mesh.seams.empty() ? Mesh{} : resolve_seams(mesh, source.transition_mask);
        bake = std::make_unique<DetailBake>(source.field, mesh.seams.empty() ? mesh : resolved,
                                            block_size, *options);
    } else if (bake->advance()) {
        source.footprint = bake->footprint();
        map = std::make_shared<const DetailMap>(bake->take_map());
        bake.reset();
    }
}

void DetailQueue::Survey::run(std::span<const Viewer> viewers) {
    Sources earlier = std::exchange(made, {});
    jobs.clear();
    if (!request.scene || request.scene->shape.is_blocky) return;
    const Scene& scene = *request.scene;
    EditsSince edits(scene.field);
    for (std::size_t i = 0; i < scene.layout->leaves.size(); ++i) {
        const Block& block = scene.blocks[i];
        const BlockKey& key = block.leaf.key;
        if (!block.mesh || !block.leaf.is_visual || key.lod < request.options->first_lod) continue;
        const auto mask = static_cast<SideMask>(
            block.mesh->seams.empty() ? 0 : block.leaf.coarser_sides & block.touched_sides);
        if (auto known = earlier.extract(key); known && known.mapped().mesh == block.mesh &&
                                               known.mapped().transition_mask == mask &&
                                               !edits.outdate(known.mapped())) {
            known.mapped().field = scene.field;
            made.insert(made.end(), std::move(known));
            continue;
        }
        const DetailSource source{scene.field, block.mesh, mask};
        jobs.push_back(std::make_unique<DetailJob>(
            DetailJob{key, source, request.options, block_size, request.revision, request.epoch,
                      remoteness(scene.shape, viewers, key)}));
    }
    std::ranges::sort(jobs, {},
                      [](const auto& job) { return std::pair(job->remoteness, job->key); });
}

void DetailQueue::clear() {
    request_ = {};
    is_stale_ = false;
    made_.clear();
    fresh_.clear();
    waiting_.clear();
    paused_.clear();
    started_.clear();
    outbox_.clear();
}

void DetailQueue::exchange(const DetailRequest& request, std::size_t most,
                           DetailDelivery& delivery) {
    if (request.epoch != request_.epoch) {
        const bool was_surveying = is_surveying_;
        *this = DetailQueue(block_size_);
        is_surveying_ = was_surveying;
    }
    if (request.revision != request_.revision) {
        request_ = request;
        is_stale_ = request.scene != nullptr;
    }
    for (; !outbox_.empty() && delivery.maps.size() < most; outbox_.pop_front())
        delivery.maps.push_back(std::move(outbox_.front()));
    delivery.queued = waiting_.size() + started_.size() + outbox_.size();
    if (delivery.queued == 0 && !is_stale_ && !is_surveying_) delivery.fulfils = request.revision;
}

DetailQueue::Survey DetailQueue::begin_survey() {
    is_stale_ = false;
    is_surveying_ = true;
    for (auto& [key, source] : fresh_) made_.insert_or_assign(key, std::move(source));
    fresh_.clear();
    // The survey frees the old jobs, and none of them starts for a block that has left the scene.
    return {request_, block_size_, std::exchange(made_, {}), std::exchange(waiting_, {})};
}

void DetailQueue::end_survey(Survey& survey, bool succeeded) {
    is_surveying_ = false;
    if (survey.request.epoch != request_.epoch) return;
    is_stale_ |= !succeeded;
    made_ = std::move(survey.made);
    waiting_ = std::move(survey.jobs);
    // If one of these is for an older scene, its end brings about another survey.
    std::erase_if(waiting_, [&](const auto& job) {
        return started_.contains(job->key) || fresh_.contains(job->key);
    });
}

bool DetailQueue::has_job() const {
    return jobs_waiting() > 0 && outbox_.size() < kMostMapsWaiting;
}

std::unique_ptr<DetailJob> DetailQueue::take_job() {
    Jobs& jobs = paused_.empty() ? waiting_ : paused_;
    std::unique_ptr<DetailJob> job = std::move(jobs.front());
    jobs.pop_front();
    if (&jobs == &waiting_) started_.insert(job->key);
    return job;
}

void DetailQueue::give_back(std::unique_ptr<DetailJob> job, bool succeeded) {
    if (job->epoch != request_.epoch) return;
    if (succeeded && !job->map) return paused_.push_front(std::move(job));
    started_.erase(job->key);
    is_stale_ |= !succeeded || job->revision != request_.revision;
    if (!succeeded) return;
    fresh_.insert_or_assign(job->key, std::move(job->source));
    outbox_.push_back(std::move(job->map));
}

}  // namespace karst
