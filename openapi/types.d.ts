// Generated from openapi.json by `npm run openapi`.

export interface paths {
    "/healthz": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Whether the process is alive */
        get: operations["checkHealth"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/readyz": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Whether the process should be sent work
         * @description 503 while it starts or stops, and while its store is full or cannot be reached.
         */
        get: operations["checkReadiness"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/metrics": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Get metrics */
        get: operations["getMetrics"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/solve": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Solve a problem and wait for the result
         * @description The job goes on if the wait runs out or the client leaves.
         */
        post: operations["solve"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/jobs": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List jobs */
        get: operations["listJobs"];
        put?: never;
        /**
         * Queue a problem
         * @description A problem that breaks the schema is refused at once. Any other fault makes the job fail.
         */
        post: operations["createJob"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/preview": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Get a problem's mesh and its groups
         * @description A solve may add nodes at point conditions, raise the order or adapt the mesh.
         */
        post: operations["preview"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/validate": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /** Check a problem without solving it */
        post: operations["validate"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/jobs/{id}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Get a job */
        get: operations["getJob"];
        put?: never;
        post?: never;
        /** Stop a job and delete it */
        delete: operations["deleteJob"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/jobs/{id}/problem": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Get a job's problem */
        get: operations["getProblem"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/jobs/{id}/events": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Follow a job's progress
         * @description A `status` event holds the job, and a `progress` event its progress. The stream ends with the job.
         */
        get: operations["followJob"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/jobs/{id}/cancel": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Stop a job
         * @description A job that has already ended stays as it is.
         */
        post: operations["cancelJob"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/jobs/{id}/result": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Get a job's result
         * @description A job that failed gives its error, and one that is unfinished or cancelled gives 409.
         */
        get: operations["getResult"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/jobs/{id}/evaluate": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Compute further quantities, lines and contours from a finished job
         * @description Nothing is solved again.
         */
        post: operations["evaluate"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/jobs/{id}/result.vtu": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Get a job's result.vtu
         * @description The mesh and the fields, for ParaView.
         */
        get: operations["getResultVtu"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/jobs/{id}/result.zip": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Get a job's result.zip
         * @description Every frame or mode as a VTU file, and `result.pvd`, which opens them as a series in ParaView.
         */
        get: operations["getResultZip"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/jobs/{id}/result.csv": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Get a job's result.csv
         * @description A table of the fields, the history or the modes.
         */
        get: operations["getResultCsv"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/jobs/{id}/plot.png": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Get a job's plot.png
         * @description A picture of a field, or of the history.
         */
        get: operations["getPlotPng"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/jobs/{id}/plot.svg": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /**
         * Get a job's plot.svg
         * @description The same picture as plot.png, with its text and curves as vectors.
         */
        get: operations["getPlotSvg"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/meshes": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Upload a mesh file
         * @description The body is the file itself, under any content type. Its format is detected.
         */
        post: operations["uploadMesh"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/meshes/{id}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Describe an uploaded mesh */
        get: operations["getMesh"];
        put?: never;
        post?: never;
        /**
         * Delete an uploaded mesh
         * @description Finished jobs keep their results. Jobs that have not read the mesh yet will fail.
         */
        delete: operations["deleteMesh"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/sweeps": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        get?: never;
        put?: never;
        /**
         * Solve a problem for every combination of parameter values
         * @description Each point is a job of its own, and one that fails does not stop the rest.
         */
        post: operations["createSweep"];
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/sweeps/{id}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Get a sweep's table */
        get: operations["getSweep"];
        put?: never;
        post?: never;
        /** Stop a sweep and delete it with its jobs */
        delete: operations["deleteSweep"];
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/examples": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** List the examples */
        get: operations["listExamples"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/examples/{name}": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Get an example's problem */
        get: operations["getExample"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
    "/v1/examples/{name}/mesh": {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        /** Get an example's mesh file */
        get: operations["getExampleMesh"];
        put?: never;
        post?: never;
        delete?: never;
        options?: never;
        head?: never;
        patch?: never;
        trace?: never;
    };
}
export type webhooks = Record<string, never>;
export interface components {
    schemas: {
        /** @description Solves, estimates the error and refines, until the tolerance is reached. */
        Adapt: {
            /** @description The relative error in the energy norm; 0.01 by default. */
            tolerance?: number;
            /** @description Refinement never goes past so many unknowns; 200,000 by default. */
            maxDofs?: number;
            /**
             * @description `h`, the default, divides cells; `p` raises the order.
             * @enum {string}
             */
            strategy?: "h" | "p";
        };
        Adaptation: {
            /** @description Whether the estimate is within the tolerance. */
            converged: boolean;
            /**
             * @description Why it ended. A warning explains all but the first.
             * @enum {string}
             */
            stop: "tolerance" | "maxDofs" | "order" | "stalled" | "limit" | "failure";
            /** @enum {string} */
            refinement: "local" | "uniform" | "order";
            /** @description The result is that of the last. */
            rounds: components["schemas"]["Round"][];
        };
        Analysis: components["schemas"]["StaticAnalysis"] | components["schemas"]["TransientAnalysis"] | components["schemas"]["ModalAnalysis"];
        /** @description μ w_tt + (EI w'')'' − (r w')' + q w = f − m' */
        BeamProblem: {
            /** @constant */
            physics: "beam";
            /** @description Ignored; it lets an editor complete the document. */
            $schema?: string;
            mesh: components["schemas"]["Mesh"];
            element?: components["schemas"]["Element"];
            /** @description Named numbers or expressions, for use in any expression. */
            parameters?: {
                [key: string]: components["schemas"]["Value"];
            };
            /** @description Named functions of one argument, for use in any expression. */
            functions?: {
                [key: string]: components["schemas"]["Table"];
            };
            analysis?: components["schemas"]["Analysis"];
            solver?: components["schemas"]["Solver"];
            outputs?: components["schemas"]["Outputs"];
            /** @description An entry without `on` covers the domain. Later entries override earlier ones key by key. */
            materials: {
                on?: components["schemas"]["On"];
                /** @description EI */
                bendingStiffness?: components["schemas"]["Value"];
                /** @description r, moment per length and rotation; also an axial tension */
                rotationalFoundation?: components["schemas"]["Value"];
                /** @description q, force per length and deflection */
                foundation?: components["schemas"]["Value"];
                /** @description f, force per length along w */
                load?: components["schemas"]["Value"];
                /** @description m, moment per length in the sense of the rotation w' */
                momentLoad?: components["schemas"]["Value"];
                /** @description μ */
                massPerLength?: components["schemas"]["Value"];
            }[];
            /** @description Later fixed values override earlier ones, and loads add up. A facet with none is insulated or free. */
            conditions?: ({
                /** @constant */
                type: "support";
                on?: components["schemas"]["On"];
                /** @description A point, in place of `on`. */
                at?: components["schemas"]["Point"];
                deflection?: components["schemas"]["Value"];
                rotation?: components["schemas"]["Value"];
            } | {
                /** @constant */
                type: "force";
                on?: components["schemas"]["On"];
                /** @description A point, in place of `on`. */
                at?: components["schemas"]["Point"];
                value: components["schemas"]["Value"];
            } | {
                /** @constant */
                type: "moment";
                on?: components["schemas"]["On"];
                /** @description A point, in place of `on`. */
                at?: components["schemas"]["Point"];
                value: components["schemas"]["Value"];
            } | {
                /** @constant */
                type: "spring";
                on?: components["schemas"]["On"];
                /** @description A point, in place of `on`. */
                at?: components["schemas"]["Point"];
                stiffness?: components["schemas"]["Value"];
                rotationalStiffness?: components["schemas"]["Value"];
            } | {
                /** @constant */
                type: "hinge";
                at: components["schemas"]["Point"];
            })[];
        };
        /** @description A grid with the sides `xmin` to `zmax`. */
        BoxMesh: {
            /** @constant */
            type: "box";
            /** @description The lowest corner; the origin by default. */
            min?: components["schemas"]["Value"][];
            /** @description The highest corner. */
            max: components["schemas"]["Value"][];
            /** @description The number of divisions in each direction. */
            cells: components["schemas"]["Value"][];
            /**
             * @description Hexahedra by default.
             * @enum {string}
             */
            shape?: "hexahedron" | "wedge" | "tetrahedron";
            /** @description Levels of uniform refinement. */
            refine?: number;
            /** @description New coordinates as expressions of the old. Higher-order cells curve with it. */
            map?: components["schemas"]["Vector"];
            /** @description Further groups, tested on the final coordinates. */
            groups?: {
                [key: string]: components["schemas"]["GroupRule"];
            };
        };
        /**
         * @example {
         *       "of": "T",
         *       "levels": [
         *         20,
         *         50
         *       ]
         *     }
         */
        Contour: {
            /** @description A variable or an expression. */
            of: string;
            /** @description The levels, or how many to space equally between the extremes; 10 by default. */
            levels?: number | components["schemas"]["Value"][];
        };
        /** @description A curve is a list of points. A closed one ends with its first. */
        ContourResult: {
            level: number;
            curves: number[][][];
        }[];
        /** @description ρ ü − ∇·σ = b, with σ = C (ε − α ΔT − ε₀) at small strain */
        ElasticityProblem: {
            /** @constant */
            physics: "elasticity";
            /** @description Ignored; it lets an editor complete the document. */
            $schema?: string;
            mesh: components["schemas"]["Mesh"];
            element?: components["schemas"]["Element"];
            /** @description Named numbers or expressions, for use in any expression. */
            parameters?: {
                [key: string]: components["schemas"]["Value"];
            };
            /** @description Named functions of one argument, for use in any expression. */
            functions?: {
                [key: string]: components["schemas"]["Table"];
            };
            analysis?: components["schemas"]["Analysis"];
            solver?: components["schemas"]["Solver"];
            outputs?: components["schemas"]["Outputs"];
            /**
             * @description For a 2D mesh. Axisymmetric: x is the radius, y the axis and zz the hoop component.
             * @enum {string}
             */
            model?: "planeStress" | "planeStrain" | "axisymmetric";
            /** @description Of a plane 2D problem; 1 by default. */
            thickness?: components["schemas"]["Value"];
            /** @description An entry without `on` covers the domain. Later entries override earlier ones key by key. */
            materials: {
                on?: components["schemas"]["On"];
                /** @description E */
                youngsModulus?: components["schemas"]["Value"];
                /** @description ν */
                poissonsRatio?: components["schemas"]["Value"];
                /** @description C, in place of E and ν: a symmetric positive definite matrix, by rows in Voigt order. */
                stiffness?: components["schemas"]["Voigt"][];
                /** @description ρ */
                density?: components["schemas"]["Value"];
                /** @description b, force per volume */
                bodyForce?: components["schemas"]["Vector"];
                /** @description α: one value for all directions, or a list. */
                thermalExpansion?: components["schemas"]["Value"] | components["schemas"]["Voigt"];
                /** @description ΔT */
                temperatureChange?: components["schemas"]["Value"] | components["schemas"]["HeatJob"];
                /** @description ε₀: one value for all directions, or a list. */
                initialStrain?: components["schemas"]["Value"] | components["schemas"]["Voigt"];
            }[];
            /** @description Later fixed values override earlier ones, and loads add up. A facet with none is insulated or free. */
            conditions?: ({
                /** @constant */
                type: "displacement";
                on?: components["schemas"]["On"];
                /** @description A point, in place of `on`. */
                at?: components["schemas"]["Point"];
                value: (components["schemas"]["Value"] | null)[];
            } | {
                /** @constant */
                type: "roller";
                on: components["schemas"]["On"];
            } | {
                /** @constant */
                type: "traction";
                on: components["schemas"]["On"];
                value: components["schemas"]["Vector"];
            } | {
                /** @constant */
                type: "pressure";
                on: components["schemas"]["On"];
                value: components["schemas"]["Value"];
            } | {
                /** @constant */
                type: "force";
                on?: components["schemas"]["On"];
                /** @description A point, in place of `on`. */
                at?: components["schemas"]["Point"];
                value: components["schemas"]["Vector"];
            } | {
                /** @constant */
                type: "spring";
                on?: components["schemas"]["On"];
                /** @description A point, in place of `on`. */
                at?: components["schemas"]["Point"];
                /** @description Force per displacement: one value for all directions, one for each axis, or a matrix. */
                stiffness?: components["schemas"]["Tensor"];
                /** @description Acts along the normal of facets alone. */
                normalStiffness?: components["schemas"]["Value"];
            })[];
        };
        Element: {
            /** @description 2 on generated meshes and the mesh's own on others, by default. */
            order?: number;
            /**
             * @description The mesh's own by default, else Lagrange.
             * @enum {string}
             */
            family?: "lagrange" | "serendipity" | "hierarchical";
            /** @description The order of the cells' shape, where it differs from the field's. */
            geometryOrder?: number;
            /** @description A Gauss degree, a kind of rule, or both. The default integrates mass terms exactly on straight cells. */
            quadrature?: number | {
                /**
                 * @description Gauss by default.
                 * @enum {string}
                 */
                type?: "gauss" | "newtonCotes" | "lobatto";
                /** @description Gauss: the degree integrated exactly. Nodal: the order of the points. */
                degree?: number;
            } | ("gauss" | "newtonCotes" | "lobatto");
            /** @description Eliminates the unknowns inside each cell before the global solve. */
            condense?: boolean;
        };
        Estimate: {
            /** @constant */
            valid: true;
            /** @description Unknowns, the fixed ones included. */
            dofs: number;
            cells: number;
            /** @description An estimate of the working memory. */
            memoryBytes: number;
            warnings: string[];
        };
        Evaluation: {
            quantities: {
                [key: string]: number;
            };
            lines?: {
                [key: string]: components["schemas"]["LineResult"];
            };
            contours?: {
                [key: string]: components["schemas"]["ContourResult"];
            };
            warnings: string[];
        };
        EvaluationRequest: {
            /** @description Numbers to compute, under names of your choice. */
            quantities?: {
                [key: string]: components["schemas"]["Quantity"];
            };
            /** @description Segments along which to sample fields, under names of your choice. */
            lines?: {
                [key: string]: components["schemas"]["Line"];
            };
            /** @description Level curves in 2D, under names of your choice. */
            contours?: {
                [key: string]: components["schemas"]["Contour"];
            };
            /** @description Which of the `outputTimes`, counting from 1. */
            frame?: number;
            /** @description One of the `outputTimes`, or the end time. */
            time?: number;
            /** @description Which mode, counting from 1. */
            mode?: number;
        };
        Example: {
            name: string;
            physics: string;
            /** @description The `id` of its stored mesh. Upload its file, and use the new id. */
            meshFile?: string;
        };
        /** @description Wedges and hexahedra, with the base's groups and `zmin` and `zmax`. */
        ExtrudeMesh: {
            /** @constant */
            type: "extrude";
            /** @description A 2D mesh. */
            base: components["schemas"]["RectangleMesh"] | components["schemas"]["PlanarMesh"] | components["schemas"]["InlineMesh"] | components["schemas"]["StoredMesh"];
            /** @description The mesh runs from z = 0 to this. */
            height: components["schemas"]["Value"];
            /** @description The number of equal layers. */
            layers: components["schemas"]["Value"];
            /** @description Levels of uniform refinement. */
            refine?: number;
            /** @description New coordinates as expressions of the old. Higher-order cells curve with it. */
            map?: components["schemas"]["Vector"];
            /** @description Further groups, tested on the final coordinates. */
            groups?: {
                [key: string]: components["schemas"]["GroupRule"];
            };
        };
        Failure: {
            /** @description The HTTP status. */
            status: number;
            /** @enum {string} */
            code: "invalid-problem" | "invalid-expression" | "invalid-mesh" | "invalid-material" | "unknown-group" | "point-outside-mesh" | "ill-posed" | "unstable-step" | "not-converged" | "limit-exceeded" | "bad-request" | "unauthorized" | "forbidden" | "not-found" | "method-not-allowed" | "not-finished" | "cancelled" | "unsupported-encoding" | "idempotency-key-reused" | "queue-full" | "rate-limited" | "internal" | "worker-lost" | "unavailable" | "storage-full";
            /** @description The cause and the cure. */
            detail: string;
            /** @description Each fault, with its place. */
            errors: {
                /** @description A JSON pointer into the request; empty for the request as a whole. */
                pointer: string;
                detail: string;
            }[];
        };
        Field: {
            /** @enum {string} */
            location: "node" | "cell";
            /** @description Values for each node or cell. */
            components: number;
            /** @description Flat, node by node or cell by cell. */
            values: number[];
        };
        Frame: {
            time: number;
            fields: {
                [key: string]: components["schemas"]["Field"];
            };
            lines?: {
                [key: string]: components["schemas"]["LineResult"];
            };
            contours?: {
                [key: string]: components["schemas"]["ContourResult"];
            };
        };
        /**
         * @example {
         *       "facets": "near(y, 0) && x < 0.5"
         *     }
         */
        GroupRule: {
            /** @description Selects the cells at whose centroid it holds. */
            cells?: string;
            /** @description Selects the outer facets at all of whose vertices it holds. */
            facets?: string;
            /** @description Selects the nodes at which it holds, higher-order ones too. */
            nodes?: string;
        };
        Health: {
            /** @constant */
            status: "ok";
        };
        /** @description The final temperature of a heat job, less the reference. */
        HeatJob: {
            /** @description The id of a finished `heat` job on the same mesh. */
            job: string;
            /** @description The temperature at which there is no thermal strain; 0 by default. */
            reference?: components["schemas"]["Value"];
        };
        /** @description ρc (T_t + v·∇T) − ∇·(k∇T) = f */
        HeatProblem: {
            /** @constant */
            physics: "heat";
            /** @description Ignored; it lets an editor complete the document. */
            $schema?: string;
            mesh: components["schemas"]["Mesh"];
            element?: components["schemas"]["Element"];
            /** @description Named numbers or expressions, for use in any expression. */
            parameters?: {
                [key: string]: components["schemas"]["Value"];
            };
            /** @description Named functions of one argument, for use in any expression. */
            functions?: {
                [key: string]: components["schemas"]["Table"];
            };
            analysis?: components["schemas"]["Analysis"];
            solver?: components["schemas"]["Solver"];
            outputs?: components["schemas"]["Outputs"];
            /**
             * @description Axisymmetric: x is the radius and y the axis.
             * @enum {string}
             */
            model?: "plane" | "axisymmetric";
            /** @description Of a plane 2D problem; 1 by default. */
            thickness?: components["schemas"]["Value"];
            /** @description An entry without `on` covers the domain. Later entries override earlier ones key by key. */
            materials: {
                on?: components["schemas"]["On"];
                /** @description k */
                conductivity?: components["schemas"]["Tensor"];
                /** @description ρ */
                density?: components["schemas"]["Value"];
                /** @description c */
                specificHeat?: components["schemas"]["Value"];
                /** @description f, power per volume */
                source?: components["schemas"]["Value"];
                /** @description v; needs `density` and `specificHeat` */
                velocity?: components["schemas"]["Vector"];
            }[];
            /** @description Later fixed values override earlier ones, and loads add up. A facet with none is insulated or free. */
            conditions?: ({
                /** @constant */
                type: "temperature";
                on?: components["schemas"]["On"];
                /** @description A point, in place of `on`. */
                at?: components["schemas"]["Point"];
                value: components["schemas"]["Value"];
            } | {
                /** @constant */
                type: "heatFlux";
                on: components["schemas"]["On"];
                value: components["schemas"]["Value"];
            } | {
                /** @constant */
                type: "convection";
                on: components["schemas"]["On"];
                coefficient: components["schemas"]["Value"];
                ambient: components["schemas"]["Value"];
            } | {
                /** @constant */
                type: "radiation";
                on: components["schemas"]["On"];
                emissivity: components["schemas"]["Value"];
                ambient: components["schemas"]["Value"];
            } | {
                /** @constant */
                type: "pointSource";
                on?: components["schemas"]["On"];
                /** @description A point, in place of `on`. */
                at?: components["schemas"]["Point"];
                value: components["schemas"]["Value"];
            } | {
                /** @constant */
                type: "periodic";
                on: components["schemas"]["On"];
                with: components["schemas"]["On"];
            })[];
        };
        /** @description Each quantity at the start and after every step. */
        History: {
            times: number[];
            quantities: {
                [key: string]: number[];
            };
        };
        /** @description A mesh written out in the request. */
        InlineMesh: {
            /** @constant */
            type: "inline";
            /** @description The coordinates of each node. */
            points: components["schemas"]["Vector"][];
            /** @description Blocks of cells of one type. Blocks of lower dimension only define groups. */
            cells: {
                /** @description The name that meshio uses, such as `triangle`, `quad9` or `tetra10`. */
                type: string;
                /** @description Each cell's nodes, counted from 0, in VTK's order. */
                nodes: number[][];
                /** @description A group that these cells join. */
                group?: string;
            }[];
            /** @description Levels of uniform refinement. */
            refine?: number;
            /** @description New coordinates as expressions of the old. Higher-order cells curve with it. */
            map?: components["schemas"]["Vector"];
            /** @description Further groups, tested on the final coordinates. */
            groups?: {
                [key: string]: components["schemas"]["GroupRule"];
            };
        };
        /** @description A line with the ends `xmin` and `xmax`. */
        IntervalMesh: {
            /** @constant */
            type: "interval";
            /** @description The left end; 0 by default. */
            min?: components["schemas"]["Value"];
            /** @description The right end. */
            max?: components["schemas"]["Value"];
            /** @description The number of equal cells. */
            cells?: components["schemas"]["Value"];
            /** @description Ascending vertices, in place of `min`, `max` and `cells`. */
            points?: components["schemas"]["Value"][];
            /** @description Levels of uniform refinement. */
            refine?: number;
            /** @description New coordinates as expressions of the old. Higher-order cells curve with it. */
            map?: components["schemas"]["Vector"];
            /** @description Further groups, tested on the final coordinates. */
            groups?: {
                [key: string]: components["schemas"]["GroupRule"];
            };
        };
        /**
         * @example {
         *       "id": "0066a1f3c2b4e85d1c7a90f3b26e48d5a7c01b9e",
         *       "status": "running",
         *       "progress": {
         *         "phase": "solve",
         *         "iteration": 7,
         *         "residual": 0.0000031
         *       },
         *       "attempts": 1,
         *       "createdAt": "2026-01-05T09:30:00.000Z",
         *       "startedAt": "2026-01-05T09:30:00.002Z"
         *     }
         */
        Job: {
            id: string;
            status: components["schemas"]["JobStatus"];
            /** @description The latest report of a running job. */
            progress?: components["schemas"]["Progress"];
            /** @description Why it failed. */
            error?: components["schemas"]["Failure"];
            /** @description How often it has started. More than 1 means that a process died while running it. */
            attempts: number;
            /** @description The sweep that it belongs to, and expires with. */
            sweepId?: string;
            /** Format: date-time */
            createdAt: string;
            /** Format: date-time */
            startedAt?: string;
            /** Format: date-time */
            finishedAt?: string;
            /**
             * Format: date-time
             * @description When it will be deleted.
             */
            expiresAt?: string;
        };
        JobPage: {
            /** @description Newest first. */
            jobs: components["schemas"]["Job"][];
            /** @description The `cursor` of the next page; absent on the last. */
            next?: string;
        };
        /** @enum {string} */
        JobStatus: "queued" | "running" | "succeeded" | "failed" | "cancelled";
        Line: {
            from: components["schemas"]["Point"];
            to: components["schemas"]["Point"];
            /** @description Equally spaced points, both ends among them; 101 by default. */
            count?: number;
            /** @description Fields, variables or expressions. */
            of: string | string[];
        };
        LineResult: {
            /** @description From the start. */
            distance: number[];
            points: number[][];
            /** @description By expression or component. At a point outside the mesh, as in a hole, the value is null. */
            values: {
                [key: string]: (number | null)[];
            };
        };
        /**
         * @example {
         *       "circle": {
         *         "center": [
         *           0,
         *           0
         *         ],
         *         "radius": 1
         *       },
         *       "name": "rim"
         *     }
         */
        Loop: {
            /** @description The corners, in either direction. */
            polygon?: components["schemas"]["Value"][][];
            circle?: {
                center: components["schemas"]["Value"][];
                radius: components["schemas"]["Value"];
            };
            /** @description Straight and curved sides, in either direction. */
            path?: components["schemas"]["PathSide"][];
            /** @description A group that all its sides join. */
            name?: string;
        };
        /** @description The groups `domain` and `boundary` always exist. */
        Mesh: components["schemas"]["IntervalMesh"] | components["schemas"]["RectangleMesh"] | components["schemas"]["BoxMesh"] | components["schemas"]["InlineMesh"] | components["schemas"]["StoredMesh"] | components["schemas"]["PlanarMesh"] | components["schemas"]["ExtrudeMesh"];
        /** @description K x = λ M x, where M is the mass, or the capacity if there is no mass. */
        ModalAnalysis: {
            /** @constant */
            type: "modal";
            /** @description How many; 6 by default. */
            modes?: number;
            /** @description A frequency. The modes nearest to it are found, rather than the lowest. */
            near?: components["schemas"]["Value"];
            /**
             * @description The form of the mass or capacity; `consistent` by default.
             * @enum {string}
             */
            mass?: "consistent" | "lumped";
            adapt?: components["schemas"]["Adapt"];
        };
        /** @description The shape is normalised to xᵀ M x = 1. */
        Mode: {
            eigenvalue: number;
            /** @description √eigenvalue / 2π */
            frequency: number;
            /** @description ‖K x − λ M x‖, relative to the size of its terms. */
            residual: number;
            /** @description Of the shape. That of the eigenvalue is about its square. */
            errorEstimate?: number;
            /** @description ∫ ρ φ along each axis, for the mode φ of unit mass. */
            participation?: number[];
            /** @description The squares of those. Over all modes they add up to the mass. */
            effectiveMass?: number[];
            quantities: {
                [key: string]: number;
            };
            /** @description Of `eigenvalue` and `frequency`, unless the eigenvalue is repeated. */
            sensitivities?: components["schemas"]["Sensitivities"];
            fields: {
                [key: string]: components["schemas"]["Field"];
            };
            lines?: {
                [key: string]: components["schemas"]["LineResult"];
            };
            contours?: {
                [key: string]: components["schemas"]["ContourResult"];
            };
        };
        /** @description Nonlinearity is detected, and the defaults suit most problems. */
        Nonlinear: {
            /** @enum {string} */
            method?: "newton" | "modifiedNewton" | "picard";
            /** @description The error that iteration may leave, relative to the range of the solution; 1e-8 by default. */
            tolerance?: number;
            /** @description Of one solve, increment or time step. */
            maxIterations?: number;
            /** @description Moves a parameter to its given value in adaptive increments. */
            continuation?: {
                parameter: string;
                /** @description A value at which the problem is easy. */
                from: components["schemas"]["Value"];
            };
        };
        /** @description How each step of a nonlinear problem is solved. */
        NonlinearStepping: {
            /**
             * @description `extrapolated` linearises about a prediction, and as a rule solves once.
             * @enum {string}
             */
            method?: "newton" | "modifiedNewton" | "picard" | "extrapolated";
            /** @description The error that iteration may leave, relative to the range of the solution; 1e-8 by default. */
            tolerance?: number;
            /** @description Of one solve, increment or time step. */
            maxIterations?: number;
        };
        /**
         * @description A group of the mesh, by name or by a file's number, or a list of groups.
         * @example xmin
         * @example [
         *       "xmax",
         *       "ymax"
         *     ]
         */
        On: (string | number) | (string | number)[];
        Outputs: {
            /** @description Fields, variables or expressions to give at the nodes. By default the unknown, its gradient and its flux or stress; `[]` gives no fields and no mesh. */
            fields?: string[];
            /** @description Numbers to compute, under names of your choice. */
            quantities?: {
                [key: string]: components["schemas"]["Quantity"];
            };
            /** @description Estimates the error of a static or modal result, at the cost of a solve of higher order. */
            errorEstimate?: boolean;
            /** @description Segments along which to sample fields, under names of your choice. */
            lines?: {
                [key: string]: components["schemas"]["Line"];
            };
            /** @description Level curves in 2D, under names of your choice. */
            contours?: {
                [key: string]: components["schemas"]["Contour"];
            };
            /** @description Parameters by which to differentiate each quantity, or each simple eigenvalue. */
            sensitivities?: string[];
        };
        PathSide: {
            /** @description Where the side starts. It ends at the next `from`, and the last side at the first. */
            from: components["schemas"]["Value"][];
            /** @description A group that this side joins. */
            name?: string;
            /** @description Makes the side a circular arc by way of this point. */
            through?: components["schemas"]["Value"][];
            /** @description Makes the side a curve: x and y as expressions of `s`, from 0 to 1. */
            curve?: components["schemas"]["Value"][];
        };
        /** @description Triangles that fill outlines, and follow their curves. */
        PlanarMesh: {
            /** @constant */
            type: "planar";
            /** @description The length of the cells' edges; it may depend on `x` and `y`. */
            size: components["schemas"]["Value"];
            /** @description They may touch or nest. Where they nest, the inner one wins. */
            regions: components["schemas"]["Region"][];
            /** @description Levels of uniform refinement. */
            refine?: number;
            /** @description New coordinates as expressions of the old. Higher-order cells curve with it. */
            map?: components["schemas"]["Vector"];
            /** @description Further groups, tested on the final coordinates. */
            groups?: {
                [key: string]: components["schemas"]["GroupRule"];
            };
        };
        /** @description Its coordinates. In 1D, one value will do in place of the list. */
        Point: components["schemas"]["Vector"] | components["schemas"]["Value"];
        Preview: {
            mesh: components["schemas"]["ResultMesh"];
            groups: components["schemas"]["PreviewGroup"][];
        };
        PreviewGroup: {
            /** @description Any of them will do for `on`. */
            names: string[];
            /** @description 0 for nodes, 1 for lines, 2 for faces, 3 for volumes. */
            dimension: number;
            /** @description Of a group of cells: their numbers, counted through the blocks. */
            cells?: number[];
            /** @description Of any other: the corners of each node, edge or facet. */
            vertices?: number[][];
        };
        /** @description Other keys are ignored, so a problem will do, even an unfinished one. */
        PreviewRequest: {
            mesh: components["schemas"]["Mesh"];
            element?: components["schemas"]["Element"];
            /** @description Named numbers or expressions, for use in any expression. */
            parameters?: {
                [key: string]: components["schemas"]["Value"];
            };
            /** @description Named functions of one argument, for use in any expression. */
            functions?: {
                [key: string]: components["schemas"]["Table"];
            };
        } & {
            [key: string]: unknown;
        };
        /**
         * @description An error, as in RFC 9457.
         * @example {
         *       "type": "about:blank",
         *       "title": "Unprocessable Entity",
         *       "status": 422,
         *       "code": "invalid-problem",
         *       "detail": "\"order\" is 0. Give at least 1.",
         *       "errors": [
         *         {
         *           "pointer": "/element/order",
         *           "detail": "\"order\" is 0. Give at least 1."
         *         }
         *       ],
         *       "requestId": "8f1d6c1e-52b7-4a39-9f0c-7d3e5b2a6c41"
         *     }
         */
        ProblemDetails: {
            /** @constant */
            type: "about:blank";
            /** @description The name of the HTTP status. */
            title: string;
            /** @description The HTTP status. */
            status: number;
            /** @enum {string} */
            code: "invalid-problem" | "invalid-expression" | "invalid-mesh" | "invalid-material" | "unknown-group" | "point-outside-mesh" | "ill-posed" | "unstable-step" | "not-converged" | "limit-exceeded" | "bad-request" | "unauthorized" | "forbidden" | "not-found" | "method-not-allowed" | "not-finished" | "cancelled" | "unsupported-encoding" | "idempotency-key-reused" | "queue-full" | "rate-limited" | "internal" | "worker-lost" | "unavailable" | "storage-full";
            /** @description The cause and the cure. */
            detail: string;
            /** @description Each fault, with its place. */
            errors: {
                /** @description A JSON pointer into the request; empty for the request as a whole. */
                pointer: string;
                detail: string;
            }[];
            /** @description Finds the request in the service's log. */
            requestId: string;
            /** @description The job that the error is about. */
            jobId?: string;
        };
        /** @description Units are yours, in any consistent set. Unknown keys are errors. */
        Problem: components["schemas"]["HeatProblem"] | components["schemas"]["ScalarProblem"] | components["schemas"]["ElasticityProblem"] | components["schemas"]["BeamProblem"] | components["schemas"]["TrussProblem"] | components["schemas"]["TorsionProblem"];
        Progress: {
            /** @description Such as `mesh`, `assemble`, `solve` or `output`. */
            phase: string;
            step?: number;
            time?: number;
            /** @description How much of the analysis is done, from 0 to 1. */
            fraction?: number;
            iteration?: number;
            residual?: number;
        };
        Quantity: {
            /** @constant */
            type: "point";
            /** @description An expression, which may name the variables of the physics. */
            of: components["schemas"]["Value"];
            at: components["schemas"]["Point"];
        } | {
            /** @enum {string} */
            type: "integral" | "mean" | "min" | "max";
            /** @description An expression, which may name the variables of the physics. */
            of: components["schemas"]["Value"];
            on?: components["schemas"]["On"];
        } | {
            /** @constant */
            type: "reaction";
            on?: components["schemas"]["On"];
            /** @description A point, in place of `on`. */
            at?: components["schemas"]["Point"];
            /** @description Needed where the unknown has several. */
            component?: string | number;
        } | {
            /** @constant */
            type: "energy";
        };
        /** @description A grid with the sides `xmin`, `xmax`, `ymin` and `ymax`. */
        RectangleMesh: {
            /** @constant */
            type: "rectangle";
            /** @description The lowest corner; the origin by default. */
            min?: components["schemas"]["Value"][];
            /** @description The highest corner. */
            max: components["schemas"]["Value"][];
            /** @description The number of divisions in each direction. */
            cells: components["schemas"]["Value"][];
            /**
             * @description Quads by default; triangles cut from `min` to `max`.
             * @enum {string}
             */
            shape?: "quad" | "triangle";
            /** @description Levels of uniform refinement. */
            refine?: number;
            /** @description New coordinates as expressions of the old. Higher-order cells curve with it. */
            map?: components["schemas"]["Vector"];
            /** @description Further groups, tested on the final coordinates. */
            groups?: {
                [key: string]: components["schemas"]["GroupRule"];
            };
        };
        Region: {
            /** @description A group that its cells join. */
            name?: string;
            outline: components["schemas"]["Loop"];
            holes?: components["schemas"]["Loop"][];
        };
        Result: {
            jobId?: string;
            /** @description At the end time, if transient. Empty if modal. */
            quantities: {
                [key: string]: number;
            };
            sensitivities?: components["schemas"]["Sensitivities"];
            mesh?: components["schemas"]["ResultMesh"];
            /** @description At the end time, if transient. Empty if modal. */
            fields: {
                [key: string]: components["schemas"]["Field"];
            };
            section?: components["schemas"]["Section"];
            lines?: {
                [key: string]: components["schemas"]["LineResult"];
            };
            contours?: {
                [key: string]: components["schemas"]["ContourResult"];
            };
            history?: components["schemas"]["History"];
            /** @description One for each of `outputTimes`. */
            frames?: components["schemas"]["Frame"][];
            /** @description In ascending order. */
            modes?: components["schemas"]["Mode"][];
            /** @description Relative, in the energy norm; if modal, that of the worst mode. */
            errorEstimate?: number;
            adaptation?: components["schemas"]["Adaptation"];
            /** @description Reasons to doubt the answer. Read them. */
            warnings: string[];
            stats: components["schemas"]["Stats"];
        };
        /** @description Where a field jumps between materials, the nodes on the interface appear once for each side. */
        ResultMesh: {
            /** @constant */
            type: "inline";
            points: number[][];
            cells: {
                type: string;
                nodes: number[][];
            }[];
        };
        Round: {
            dofs: number;
            cells: number;
            order: number;
            errorEstimate: number;
            /** @description If static. */
            quantities?: {
                [key: string]: number;
            };
            /** @description If modal. */
            eigenvalues?: number[];
        };
        /** @description m u_tt + d u_t − ∇·(D∇u) + v·∇u + c u = f */
        ScalarProblem: {
            /** @constant */
            physics: "scalar";
            /** @description Ignored; it lets an editor complete the document. */
            $schema?: string;
            mesh: components["schemas"]["Mesh"];
            element?: components["schemas"]["Element"];
            /** @description Named numbers or expressions, for use in any expression. */
            parameters?: {
                [key: string]: components["schemas"]["Value"];
            };
            /** @description Named functions of one argument, for use in any expression. */
            functions?: {
                [key: string]: components["schemas"]["Table"];
            };
            analysis?: components["schemas"]["Analysis"];
            solver?: components["schemas"]["Solver"];
            outputs?: components["schemas"]["Outputs"];
            /**
             * @description Axisymmetric: x is the radius and y the axis.
             * @enum {string}
             */
            model?: "plane" | "axisymmetric";
            /** @description Of a plane 2D problem; 1 by default. */
            thickness?: components["schemas"]["Value"];
            /** @description An entry without `on` covers the domain. Later entries override earlier ones key by key. */
            materials: {
                on?: components["schemas"]["On"];
                /** @description m */
                mass?: components["schemas"]["Value"];
                /** @description d */
                capacity?: components["schemas"]["Value"];
                /** @description D */
                diffusion?: components["schemas"]["Tensor"];
                /** @description v */
                velocity?: components["schemas"]["Vector"];
                /** @description c, of either sign */
                reaction?: components["schemas"]["Value"];
                /** @description f */
                source?: components["schemas"]["Value"];
            }[];
            /** @description Later fixed values override earlier ones, and loads add up. A facet with none is insulated or free. */
            conditions?: ({
                /** @constant */
                type: "dirichlet";
                on?: components["schemas"]["On"];
                /** @description A point, in place of `on`. */
                at?: components["schemas"]["Point"];
                value: components["schemas"]["Value"];
            } | {
                /** @constant */
                type: "neumann";
                on: components["schemas"]["On"];
                value: components["schemas"]["Value"];
            } | {
                /** @constant */
                type: "robin";
                on: components["schemas"]["On"];
                coefficient: components["schemas"]["Value"];
                value?: components["schemas"]["Value"];
            } | {
                /** @constant */
                type: "pointSource";
                on?: components["schemas"]["On"];
                /** @description A point, in place of `on`. */
                at?: components["schemas"]["Point"];
                value: components["schemas"]["Value"];
            } | {
                /** @constant */
                type: "pointSpring";
                on?: components["schemas"]["On"];
                /** @description A point, in place of `on`. */
                at?: components["schemas"]["Point"];
                coefficient: components["schemas"]["Value"];
            } | {
                /** @constant */
                type: "periodic";
                on: components["schemas"]["On"];
                with: components["schemas"]["On"];
            })[];
        };
        /** @description The properties of the section in a `torsion` problem. */
        Section: {
            area: number;
            /** @description Of the area. */
            centroid: number[];
            /** @description ∫ y², about the centroid. */
            ixx: number;
            /** @description ∫ x², about the centroid. */
            iyy: number;
            /** @description ∫ x y, about the centroid. */
            ixy: number;
            /** @description J: the rigidity over the mean shear modulus. */
            torsionConstant: number;
            /** @description GJ: the torque for a unit twist per length. */
            torsionalRigidity: number;
        };
        /** @description The derivative of each number by each of `outputs.sensitivities`. */
        Sensitivities: {
            [key: string]: {
                [key: string]: number;
            };
        };
        /** @description The linear solver. The defaults suit nearly every problem. */
        Solver: {
            /**
             * @description `auto` chooses, checks and falls back.
             * @enum {string}
             */
            method?: "auto" | "direct" | "iterative";
            /**
             * @description For the iterative method.
             * @enum {string}
             */
            preconditioner?: "multigrid" | "incomplete" | "jacobi";
            /** @description The relative error at which iteration stops; 1e-8 by default. */
            tolerance?: number;
            /** @description The most iterations of one linear solve. */
            maxIterations?: number;
            /**
             * @description How fixed values are imposed.
             * @enum {string}
             */
            constraints?: "eliminate" | "penalty";
        };
        /** @description The steady state. */
        StaticAnalysis: {
            /** @constant */
            type?: "static";
            /** @description Where a nonlinear iteration starts. It chooses among several solutions. */
            initial?: components["schemas"]["Value"];
            nonlinear?: components["schemas"]["Nonlinear"];
            /**
             * @description How the velocity term is discretised. `auto` is Galerkin, with SUPG where cells need it.
             * @enum {string}
             */
            convection?: "auto" | "galerkin" | "supg" | "upwind";
            adapt?: components["schemas"]["Adapt"];
        };
        Stats: {
            /** @description Unknowns, the fixed ones included. */
            dofs: number;
            cells: number;
            /** @description The linear solver that gave the answer. */
            solver: string;
            /** @description Of all linear solves together. */
            iterations: number;
            nonlinearIterations: number;
            /** @description What the last solve left: a residual scaled to the solution, and relative to it. */
            residual: number;
            /** @description By phase, and the `total`. */
            seconds: {
                [key: string]: number;
            };
        };
        /** @description An uploaded file, with its own groups. */
        StoredMesh: {
            /** @constant */
            type: "stored";
            /** @description From `POST /v1/meshes`. */
            id: string;
            /** @description Levels of uniform refinement. */
            refine?: number;
            /** @description New coordinates as expressions of the old. Higher-order cells curve with it. */
            map?: components["schemas"]["Vector"];
            /** @description Further groups, tested on the final coordinates. */
            groups?: {
                [key: string]: components["schemas"]["GroupRule"];
            };
        };
        Sweep: {
            id: string;
            /**
             * @description `succeeded` once every point has ended, even if some failed.
             * @enum {string}
             */
            status: "running" | "succeeded";
            /** @description Points by status. */
            counts: {
                queued: number;
                running: number;
                succeeded: number;
                failed: number;
                cancelled: number;
            };
            rows: components["schemas"]["SweepRow"][];
            /** Format: date-time */
            createdAt: string;
        };
        SweepRequest: {
            problem: components["schemas"]["Problem"];
            /** @description The values of each parameter. Every combination is solved; the last parameter varies fastest. */
            parameters: {
                [key: string]: components["schemas"]["Value"][];
            };
        };
        SweepRow: {
            jobId: string;
            parameters: {
                [key: string]: number | string;
            };
            /** @description A job that was deleted shows as `cancelled`. */
            status: components["schemas"]["JobStatus"];
            quantities?: {
                [key: string]: number;
            };
            /** @description Of a modal analysis. */
            frequencies?: number[];
            warnings?: string[];
            error?: components["schemas"]["Failure"];
        };
        /** @description Linear between its rows and constant beyond them. */
        Table: {
            /** @description Rows `[x, y]` with x ascending. */
            table: components["schemas"]["Value"][][];
        };
        /**
         * @description One value for all directions, a diagonal, or a full matrix by rows.
         * @example 52
         * @example [
         *       [
         *         3,
         *         1
         *       ],
         *       [
         *         1,
         *         2
         *       ]
         *     ]
         */
        Tensor: components["schemas"]["Value"] | components["schemas"]["Vector"] | components["schemas"]["Vector"][];
        /** @description St Venant torsion of a cross-section, at a unit twist per length. */
        TorsionProblem: {
            /** @constant */
            physics: "torsion";
            /** @description Ignored; it lets an editor complete the document. */
            $schema?: string;
            mesh: components["schemas"]["Mesh"];
            element?: components["schemas"]["Element"];
            /** @description Named numbers or expressions, for use in any expression. */
            parameters?: {
                [key: string]: components["schemas"]["Value"];
            };
            /** @description Named functions of one argument, for use in any expression. */
            functions?: {
                [key: string]: components["schemas"]["Table"];
            };
            analysis?: components["schemas"]["Analysis"];
            solver?: components["schemas"]["Solver"];
            outputs?: components["schemas"]["Outputs"];
            /**
             * @description `warping`, the default, bounds the rigidity from above, and `prandtl` from below.
             * @enum {string}
             */
            method?: "warping" | "prandtl";
            /** @description An entry without `on` covers the domain. Later entries override earlier ones key by key. */
            materials: {
                on?: components["schemas"]["On"];
                /** @description G */
                shearModulus?: components["schemas"]["Value"];
            }[];
            /** @description Must be empty. */
            conditions?: ({
                type: string;
            } & {
                [key: string]: unknown;
            })[];
        };
        /** @description The response in time. */
        TransientAnalysis: {
            /** @constant */
            type: "transient";
            /** @description The run goes from t = 0 to this time. */
            end: components["schemas"]["Value"];
            /** @description A size, or a list of sizes whose last repeats. The final step stops at `end`. */
            step?: components["schemas"]["Value"] | components["schemas"]["Value"][];
            /** @description In place of `step`: the error of one step, relative to how far the solution has moved. */
            tolerance?: number;
            /**
             * @description The first five are for problems without mass, where `trBdf2` is the default. With mass it is `newmark`. A key of another scheme, such as `theta`, implies that one.
             * @enum {string}
             */
            scheme?: "trBdf2" | "explicitEuler" | "implicitEuler" | "crankNicolson" | "theta" | "newmark" | "centralDifference" | "modal";
            /** @description For `theta`: the weight of the end of a step. */
            theta?: number;
            /** @description For `crankNicolson` and `theta`: steps after the start or a jump that are taken by implicit Euler, in halves. */
            smoothingSteps?: number;
            /** @description For `newmark`; (γ + ½)² / 4 by default. */
            beta?: number;
            /** @description For `newmark`; ½ by default. More damps the high modes. */
            gamma?: number;
            /** @description For `modal`: how many of the lowest modes are superposed. */
            modes?: number;
            /** @description Rayleigh damping: these factors times the mass and the stiffness. */
            damping?: {
                mass?: components["schemas"]["Value"];
                stiffness?: components["schemas"]["Value"];
            };
            /** @description The unknown at t = 0, or a list of its components; zero by default. */
            initial?: components["schemas"]["Value"] | components["schemas"]["Vector"];
            /** @description Likewise its rate, in a problem with mass. */
            initialRate?: components["schemas"]["Value"] | components["schemas"]["Vector"];
            /**
             * @description Values at the nodes, which is the default, or the best fit in L².
             * @enum {string}
             */
            initialMethod?: "interpolation" | "projection";
            /**
             * @description The form of the mass or capacity; `consistent` by default.
             * @enum {string}
             */
            mass?: "consistent" | "lumped";
            /** @description The times of the frames. They need not be ends of steps. */
            outputTimes?: components["schemas"]["Value"][];
            nonlinear?: components["schemas"]["NonlinearStepping"];
            /**
             * @description How the velocity term is discretised. `auto` is Galerkin, with SUPG where cells need it.
             * @enum {string}
             */
            convection?: "auto" | "galerkin" | "supg" | "upwind" | "characteristics";
        };
        /** @description Springs and pin-jointed bars: each line cell is a member. */
        TrussProblem: {
            /** @constant */
            physics: "truss";
            /** @description Ignored; it lets an editor complete the document. */
            $schema?: string;
            mesh: components["schemas"]["Mesh"];
            element?: components["schemas"]["Element"];
            /** @description Named numbers or expressions, for use in any expression. */
            parameters?: {
                [key: string]: components["schemas"]["Value"];
            };
            /** @description Named functions of one argument, for use in any expression. */
            functions?: {
                [key: string]: components["schemas"]["Table"];
            };
            analysis?: components["schemas"]["Analysis"];
            solver?: components["schemas"]["Solver"];
            outputs?: components["schemas"]["Outputs"];
            /** @description An entry without `on` covers the domain. Later entries override earlier ones key by key. */
            materials: {
                on?: components["schemas"]["On"];
                /** @description Force per elongation of each member, whatever its length. */
                stiffness?: components["schemas"]["Value"];
                /** @description EA, in place of `stiffness`. */
                axialStiffness?: components["schemas"]["Value"];
                massPerLength?: components["schemas"]["Value"];
                /** @description Force per length, such as the members' weight. */
                load?: components["schemas"]["Vector"];
            }[];
            /** @description Later fixed values override earlier ones, and loads add up. A facet with none is insulated or free. */
            conditions?: ({
                /** @constant */
                type: "displacement";
                on?: components["schemas"]["On"];
                /** @description A point, in place of `on`. */
                at?: components["schemas"]["Point"];
                value: (components["schemas"]["Value"] | null)[];
            } | {
                /** @constant */
                type: "force";
                on?: components["schemas"]["On"];
                /** @description A point, in place of `on`. */
                at?: components["schemas"]["Point"];
                value: components["schemas"]["Vector"];
            } | {
                /** @constant */
                type: "spring";
                on?: components["schemas"]["On"];
                /** @description A point, in place of `on`. */
                at?: components["schemas"]["Point"];
                /** @description Force per displacement: one value for all directions, one for each axis, or a matrix. */
                stiffness: components["schemas"]["Tensor"];
            })[];
        };
        UploadedMesh: {
            /** @description For `"mesh": {"type": "stored", "id": ...}`. */
            id: string;
            /** @description As detected from the content. */
            format: string;
            bytes: number;
            /** @description Coordinates a point. A flat mesh with a z column has 2. */
            dimension: number;
            /** @description Nodes that belong to a cell. */
            nodes: number;
            /** @description Cells of the highest dimension. Those of lower dimension only define groups. */
            cells: number;
            /** @description The cells by type. */
            cellTypes: {
                /** @description meshio's name, such as `tetra10`. */
                type: string;
                count: number;
            }[];
            /** @description The highest polynomial order of the cells. */
            order: number;
            /** @description The box around the nodes, in the file's units. */
            bounds: {
                min: number[];
                max: number[];
            };
            /** @description What `on` can name. */
            groups: {
                name: string;
                /** @description Further names of the group, such as its number in the file. */
                otherNames: string[];
                /** @description 0 for nodes, 1 for lines, 2 for faces, 3 for volumes. */
                dimension: number;
                /** @description Its nodes, edges, facets or cells. */
                count: number;
            }[];
            /** @description The mean ratio at each cell's worst corner: 1 for a regular cell of any size, 0 for a flat one. */
            quality: {
                worst: number;
                mean: number;
                /** @description The centre of the worst cell. */
                worstAt: number[];
            };
            /** @description Likely mistakes: unmerged duplicate nodes, hanging nodes, separate parts. */
            warnings: string[];
            /** Format: date-time */
            createdAt: string;
            /**
             * Format: date-time
             * @description When it will be deleted. Using it puts this off.
             */
            expiresAt: string;
        };
        /**
         * @description A number, or an expression in `x y z t`, the parameters and the tabulated functions.
         * @example 52
         * @example 300 + 10*sin(pi*x)
         */
        Value: number | string;
        /** @description One value for each dimension of the mesh. */
        Vector: components["schemas"]["Value"][];
        /** @description In the order xx, yy, zz, yz, xz, xy, with engineering shear strains (γxy = 2 εxy). In 2D also xx, yy, xy or xx, yy, zz, xy. */
        Voigt: components["schemas"]["Value"][];
    };
    responses: never;
    parameters: never;
    requestBodies: never;
    headers: never;
    pathItems: never;
}
export type $defs = Record<string, never>;
export interface operations {
    checkHealth: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description It is. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Health"];
                };
            };
            /** @description The request was refused. `detail` names the cause and the cure. */
            "4XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
            /** @description The service cannot do this now, or has failed. */
            "5XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
        };
    };
    checkReadiness: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description It should. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Health"];
                };
            };
            /** @description The request was refused. `detail` names the cause and the cure. */
            "4XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
            /** @description The service cannot do this now, or has failed. */
            "5XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
        };
    };
    getMetrics: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description In Prometheus's text format. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "text/plain": string;
                };
            };
            /** @description The request was refused. `detail` names the cause and the cure. */
            "4XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
            /** @description The service cannot do this now, or has failed. */
            "5XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
        };
    };
    solve: {
        parameters: {
            query?: {
                /** @description The most seconds to wait for the end. */
                wait?: number;
            };
            header?: {
                /** @description Sending the same key and body again gives the same job, for as long as that job is kept. */
                "idempotency-key"?: string;
            };
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["Problem"];
            };
        };
        responses: {
            /** @description The result. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Result"];
                };
            };
            /** @description The job is stored and will run. `Location` names it. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Job"];
                };
            };
            /** @description The request was refused. `detail` names the cause and the cure. */
            "4XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
            /** @description The service cannot do this now, or has failed. */
            "5XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
        };
    };
    listJobs: {
        parameters: {
            query?: {
                /** @description The most jobs on a page. */
                limit?: number;
                /** @description `next` from the page before. */
                cursor?: string;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description One page of jobs. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["JobPage"];
                };
            };
            /** @description The request was refused. `detail` names the cause and the cure. */
            "4XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
            /** @description The service cannot do this now, or has failed. */
            "5XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
        };
    };
    createJob: {
        parameters: {
            query?: never;
            header?: {
                /** @description Sending the same key and body again gives the same job, for as long as that job is kept. */
                "idempotency-key"?: string;
            };
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["Problem"];
            };
        };
        responses: {
            /** @description The job is stored and will run. `Location` names it. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Job"];
                };
            };
            /** @description The request was refused. `detail` names the cause and the cure. */
            "4XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
            /** @description The service cannot do this now, or has failed. */
            "5XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
        };
    };
    preview: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["PreviewRequest"];
            };
        };
        responses: {
            /** @description The mesh, and all that `on` can name. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Preview"];
                };
            };
            /** @description The request was refused. `detail` names the cause and the cure. */
            "4XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
            /** @description The service cannot do this now, or has failed. */
            "5XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
        };
    };
    validate: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["Problem"];
            };
        };
        responses: {
            /** @description The problem is valid, and about this large. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Estimate"];
                };
            };
            /** @description The request was refused. `detail` names the cause and the cure. */
            "4XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
            /** @description The service cannot do this now, or has failed. */
            "5XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
        };
    };
    getJob: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description From the reply that created it. */
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The job. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Job"];
                };
            };
            /** @description The request was refused. `detail` names the cause and the cure. */
            "4XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
            /** @description The service cannot do this now, or has failed. */
            "5XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
        };
    };
    deleteJob: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description From the reply that created it. */
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description It is gone. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description The request was refused. `detail` names the cause and the cure. */
            "4XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
            /** @description The service cannot do this now, or has failed. */
            "5XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
        };
    };
    getProblem: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description From the reply that created it. */
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description As it was sent; for a point of a sweep, with that point's parameters. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Problem"];
                };
            };
            /** @description The request was refused. `detail` names the cause and the cure. */
            "4XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
            /** @description The service cannot do this now, or has failed. */
            "5XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
        };
    };
    followJob: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description From the reply that created it. */
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description Server-sent events. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "text/event-stream": string;
                };
            };
            /** @description The request was refused. `detail` names the cause and the cure. */
            "4XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
            /** @description The service cannot do this now, or has failed. */
            "5XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
        };
    };
    cancelJob: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description From the reply that created it. */
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The job. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Job"];
                };
            };
            /** @description The request was refused. `detail` names the cause and the cure. */
            "4XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
            /** @description The service cannot do this now, or has failed. */
            "5XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
        };
    };
    getResult: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description From the reply that created it. */
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The result. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Result"];
                };
            };
            /** @description The request was refused. `detail` names the cause and the cure. */
            "4XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
            /** @description The service cannot do this now, or has failed. */
            "5XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
        };
    };
    evaluate: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description From the reply that created it. */
                id: string;
            };
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["EvaluationRequest"];
            };
        };
        responses: {
            /** @description What was asked for. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Evaluation"];
                };
            };
            /** @description The request was refused. `detail` names the cause and the cure. */
            "4XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
            /** @description The service cannot do this now, or has failed. */
            "5XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
        };
    };
    getResultVtu: {
        parameters: {
            query?: {
                /** @description Fields, variables or expressions, separated by commas; by default those of the request, or the usual. */
                fields?: string;
                /** @description Which of the `outputTimes`, counting from 1. */
                frame?: number;
                /** @description One of the `outputTimes`, or the end time. */
                time?: number;
                /** @description Which mode, counting from 1. */
                mode?: number;
            };
            header?: never;
            path: {
                /** @description From the reply that created it. */
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The file. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/octet-stream": Blob;
                };
            };
            /** @description The request was refused. `detail` names the cause and the cure. */
            "4XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
            /** @description The service cannot do this now, or has failed. */
            "5XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
        };
    };
    getResultZip: {
        parameters: {
            query?: {
                /** @description Fields, variables or expressions, separated by commas; by default those of the request, or the usual. */
                fields?: string;
            };
            header?: never;
            path: {
                /** @description From the reply that created it. */
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The file. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/zip": Blob;
                };
            };
            /** @description The request was refused. `detail` names the cause and the cure. */
            "4XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
            /** @description The service cannot do this now, or has failed. */
            "5XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
        };
    };
    getResultCsv: {
        parameters: {
            query?: {
                /** @description What the rows are; nodes by default. */
                table?: "nodes" | "cells" | "history" | "modes";
                /** @description Fields, variables or expressions, separated by commas; by default those of the request, or the usual. */
                fields?: string;
                /** @description Which of the `outputTimes`, counting from 1. */
                frame?: number;
                /** @description One of the `outputTimes`, or the end time. */
                time?: number;
                /** @description Which mode, counting from 1. */
                mode?: number;
            };
            header?: never;
            path: {
                /** @description From the reply that created it. */
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The file. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "text/csv": Blob;
                };
            };
            /** @description The request was refused. `detail` names the cause and the cure. */
            "4XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
            /** @description The service cannot do this now, or has failed. */
            "5XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
        };
    };
    getPlotPng: {
        parameters: {
            query?: {
                /** @description A field, variable or expression; of a vector, the magnitude is drawn. In 1D, up to six, with commas. */
                field?: string;
                /** @description Which of the `outputTimes`, counting from 1. */
                frame?: number;
                /** @description One of the `outputTimes`, or the end time. */
                time?: number;
                /** @description Which mode, counting from 1. */
                mode?: number;
                /** @description Draws these quantities over time, separated by commas; if empty, all. */
                history?: string;
                /** @description Whether to draw the edges of the cells. */
                mesh?: "true" | "false";
                /** @description The factor on the displacement, or `auto` to make it visible. By default 0, and `auto` for modes. */
                deform?: "auto" | number;
                /** @description In 3D, the direction from which to look: `x`, `-x`, `y`, ... or three numbers, such as `1,-1,1`. */
                view?: string;
                /** @description The lower end of the colour bar. */
                min?: number;
                /** @description The upper end of the colour bar. */
                max?: number;
                title?: string;
                /** @description In pixels; 1200 by default. */
                width?: number;
                /** @description In pixels; by default what suits the picture. */
                height?: number;
            };
            header?: never;
            path: {
                /** @description From the reply that created it. */
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The file. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "image/png": Blob;
                };
            };
            /** @description The request was refused. `detail` names the cause and the cure. */
            "4XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
            /** @description The service cannot do this now, or has failed. */
            "5XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
        };
    };
    getPlotSvg: {
        parameters: {
            query?: {
                /** @description A field, variable or expression; of a vector, the magnitude is drawn. In 1D, up to six, with commas. */
                field?: string;
                /** @description Which of the `outputTimes`, counting from 1. */
                frame?: number;
                /** @description One of the `outputTimes`, or the end time. */
                time?: number;
                /** @description Which mode, counting from 1. */
                mode?: number;
                /** @description Draws these quantities over time, separated by commas; if empty, all. */
                history?: string;
                /** @description Whether to draw the edges of the cells. */
                mesh?: "true" | "false";
                /** @description The factor on the displacement, or `auto` to make it visible. By default 0, and `auto` for modes. */
                deform?: "auto" | number;
                /** @description In 3D, the direction from which to look: `x`, `-x`, `y`, ... or three numbers, such as `1,-1,1`. */
                view?: string;
                /** @description The lower end of the colour bar. */
                min?: number;
                /** @description The upper end of the colour bar. */
                max?: number;
                title?: string;
                /** @description In pixels; 1200 by default. */
                width?: number;
                /** @description In pixels; by default what suits the picture. */
                height?: number;
            };
            header?: never;
            path: {
                /** @description From the reply that created it. */
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The file. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "image/svg+xml": Blob;
                };
            };
            /** @description The request was refused. `detail` names the cause and the cure. */
            "4XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
            /** @description The service cannot do this now, or has failed. */
            "5XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
        };
    };
    uploadMesh: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/octet-stream": Blob;
            };
        };
        responses: {
            /** @description The mesh is stored. Read its groups and warnings. */
            201: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["UploadedMesh"];
                };
            };
            /** @description The request was refused. `detail` names the cause and the cure. */
            "4XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
            /** @description The service cannot do this now, or has failed. */
            "5XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
        };
    };
    getMesh: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description From the reply that created it. */
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The mesh. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["UploadedMesh"];
                };
            };
            /** @description The request was refused. `detail` names the cause and the cure. */
            "4XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
            /** @description The service cannot do this now, or has failed. */
            "5XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
        };
    };
    deleteMesh: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description From the reply that created it. */
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description It is gone. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description The request was refused. `detail` names the cause and the cure. */
            "4XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
            /** @description The service cannot do this now, or has failed. */
            "5XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
        };
    };
    createSweep: {
        parameters: {
            query?: {
                /** @description The most seconds to wait for the end. */
                wait?: number;
            };
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody: {
            content: {
                "application/json": components["schemas"]["SweepRequest"];
            };
        };
        responses: {
            /** @description Every point ended within the wait. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Sweep"];
                };
            };
            /** @description The sweep is stored and will run. `Location` names it. */
            202: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Sweep"];
                };
            };
            /** @description The request was refused. `detail` names the cause and the cure. */
            "4XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
            /** @description The service cannot do this now, or has failed. */
            "5XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
        };
    };
    getSweep: {
        parameters: {
            query?: {
                /** @description The most seconds to wait for the end. */
                wait?: number;
                /** @description By default JSON, or CSV if `Accept` asks for `text/csv`. */
                format?: "json" | "csv";
            };
            header?: never;
            path: {
                /** @description From the reply that created it. */
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description One row for each point. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Sweep"];
                    "text/csv": string;
                };
            };
            /** @description The request was refused. `detail` names the cause and the cure. */
            "4XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
            /** @description The service cannot do this now, or has failed. */
            "5XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
        };
    };
    deleteSweep: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description From the reply that created it. */
                id: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description It is gone. */
            204: {
                headers: {
                    [name: string]: unknown;
                };
                content?: never;
            };
            /** @description The request was refused. `detail` names the cause and the cure. */
            "4XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
            /** @description The service cannot do this now, or has failed. */
            "5XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
        };
    };
    listExamples: {
        parameters: {
            query?: never;
            header?: never;
            path?: never;
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description In alphabetical order. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": {
                        examples: components["schemas"]["Example"][];
                    };
                };
            };
            /** @description The request was refused. `detail` names the cause and the cure. */
            "4XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
            /** @description The service cannot do this now, or has failed. */
            "5XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
        };
    };
    getExample: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description From the list. */
                name: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The problem, as it is written. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/json": components["schemas"]["Problem"];
                };
            };
            /** @description The request was refused. `detail` names the cause and the cure. */
            "4XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
            /** @description The service cannot do this now, or has failed. */
            "5XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
        };
    };
    getExampleMesh: {
        parameters: {
            query?: never;
            header?: never;
            path: {
                /** @description From the list. */
                name: string;
            };
            cookie?: never;
        };
        requestBody?: never;
        responses: {
            /** @description The file. */
            200: {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/octet-stream": Blob;
                };
            };
            /** @description The request was refused. `detail` names the cause and the cure. */
            "4XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
            /** @description The service cannot do this now, or has failed. */
            "5XX": {
                headers: {
                    [name: string]: unknown;
                };
                content: {
                    "application/problem+json": components["schemas"]["ProblemDetails"];
                };
            };
        };
    };
}
